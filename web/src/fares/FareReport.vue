<script setup lang="ts">
import { computed } from 'vue';
import type { FareSearch, FaresQuery } from '../api/generated';
import { day, money } from '../format';
import { expectedRange, staleDays } from './answers';
import DemoMark from './DemoMark.vue';
import FareAdvice from './FareAdvice.vue';
import FareChart from './FareChart.vue';
import FareLevel from './FareLevel.vue';
import NoFares from './NoFares.vue';
import { describeSearch } from './trip';

const { search, fares, today } = defineProps<{ search: FareSearch; fares: FaresQuery; today: string }>();

const hasPassed = computed(() => Boolean(search.departsOn && search.departsOn < today));
const insight = computed(() => fares.fareInsight);
const history = computed(() => fares.fareHistory);
const age = computed(() => insight.value && staleDays(insight.value.asOf));

// The advice counts its days in UTC, from the last check. At the airport, they may have run out since.
const isTooLateToWait = computed(() => search.departsOn === today && fares.fareAdvice?.action === 'WAIT');

/** Only advice that can still be acted on. */
const advice = computed(() => {
  if (hasPassed.value || isTooLateToWait.value || fares.fareAdvice?.action === 'UNKNOWN') return undefined;
  return fares.fareAdvice ?? undefined;
});
</script>

<template>
  <section class="card report" aria-label="Advice and price history">
    <p class="muted route">
      {{ describeSearch(search) }}
      <DemoMark :search :has-advice="Boolean(advice)" />
    </p>
    <div aria-live="polite">
      <template v-if="hasPassed">
        <h2>This date has passed</h2>
        <p v-if="history.currency">There is nothing left to buy. This is how its fare moved.</p>
      </template>
      <NoFares v-if="!history.currency" :search />
      <template v-else-if="!hasPassed">
        <FareAdvice v-if="advice" :advice />
        <template v-else-if="!insight">
          <h2>No fare is still on offer</h2>
          <p>The fares in the chart can no longer be bought, so there is no advice.</p>
        </template>
        <template v-else-if="!search.departsOn">
          <h2>Choose a departure date for advice</h2>
          <p>Whether to buy depends on how near departure is. The chart has the lowest fare for any date.</p>
        </template>
        <template v-else-if="isTooLateToWait">
          <h2>{{ money(insight.current, insight.currency) }}, for a departure today</h2>
          <p>There is no time left to wait.</p>
        </template>
        <template v-else>
          <h2>{{ money(insight.current, insight.currency) }}, with too little history for advice</h2>
          <p>
            Advice needs more like cases: earlier fares on this route, for other dates, about as long before
            departure. Do not count on a lower fare.
          </p>
        </template>
        <p v-if="insight && age" class="notice">
          The newest fare is {{ age }} days old, from {{ day(insight.asOf) }}.
          {{ advice ? 'The advice is as of that day, so check' : 'Check' }} today’s price before you decide.
        </p>
      </template>
    </div>
    <FareChart
      v-if="history.currency"
      :points="history.points"
      :currency="history.currency"
      :insight
      :expected="advice && expectedRange(advice)"
    />
    <FareLevel v-if="insight" :insight :discourages-waiting="!hasPassed && advice?.action !== 'WAIT'" />
  </section>
</template>

<style scoped>
.report :deep(h2) {
  font-size: 1.5rem;
  line-height: 1.25;
  margin: 0.25rem 0;
}
.report :deep(p) {
  margin: 0.25rem 0;
}
.report :deep(.muted:not(.route)) {
  font-size: 0.9rem;
}
.route {
  display: flex;
  flex-wrap: wrap;
  gap: 0.25rem 0.75rem;
}
.report p.notice {
  margin: 0.5rem 0;
  padding: 0.4rem 0.75rem;
  border-left: 3px solid var(--caution);
  background: var(--page);
}
</style>
