<script setup lang="ts">
import { computed, ref, watch, watchEffect } from 'vue';
import { useRoute, useRouter } from 'vue-router';
import { failureOf } from '../api/errors';
import { FaresDocument } from '../api/generated';
import { useQuery } from '../api/use-query';
import FormField from '../components/FormField.vue';
import QueryResult from '../components/QueryResult.vue';
import { day } from '../format';
import { queryParameter } from '../router';
import AirportInput from './AirportInput.vue';
import AlertForm from './AlertForm.vue';
import FareCalendar from './FareCalendar.vue';
import FareChart from './FareChart.vue';
import FareVerdict from './FareVerdict.vue';
import { includesDemoFares, openingSearch, searchInUrl } from './search';

const [route, router] = [useRoute(), useRouter()];
const search = computed(searchInUrl);
const fares = useQuery(FaresDocument, () => search.value && { search: search.value });
const isSynthetic = ref(false);
const notice = ref('Loading…');

// The calendar keeps to the chart's currency, since its month may have others.
const chartCurrency = ref<string>();
watch(
  () => fares.data?.fareInsight?.currency,
  (currency) => (chartCurrency.value = currency ?? chartCurrency.value),
);

function change(changes: Record<string, string | undefined>, replace = false): void {
  void router.push({ query: { ...route.query, ...changes }, replace });
}

function changeAirport(end: 'from' | 'to', code: string): void {
  chartCurrency.value = undefined;
  change({ [end]: code, currency: undefined });
}

// Typing a date changes it at every key. All of that is one step in the history, and years such as 0202 are none.
const isTypingDate = ref(false);
function changeDate(date: string): void {
  if (date && date < '1990') return;
  change({ date: date || undefined }, isTypingDate.value);
  isTypingDate.value = true;
}

watchEffect(async (onCleanup) => {
  let isCurrent = route.path === '/';
  onCleanup(() => (isCurrent = false));
  try {
    if (search.value) {
      const found = await includesDemoFares(search.value);
      if (isCurrent) isSynthetic.value = found;
    } else if (isCurrent) {
      const query = await openingSearch();
      if (query && isCurrent) await router.replace({ query });
      else notice.value = 'There are no fares yet. Import some with “airside flights import”.';
    }
  } catch (error) {
    notice.value = failureOf(error).message;
  }
});
</script>

<template>
  <h1>Is now a good time to buy?</h1>
  <div class="fields" role="search">
    <AirportInput label="From" :code="queryParameter('from')" @choose="changeAirport('from', $event)" />
    <AirportInput label="To" :code="queryParameter('to')" @choose="changeAirport('to', $event)" />
    <FormField
      name="date"
      label="Departure date"
      type="date"
      :model-value="queryParameter('date')"
      @change="changeDate($event.target.value)"
      @blur="isTypingDate = false"
    />
    <FormField
      placeholder="Any"
      name="currency"
      label="Currency"
      :model-value="queryParameter('currency')"
      @change="change({ currency: $event.target.value.trim().toUpperCase() || undefined })"
    />
  </div>

  <p v-if="!search" role="status" class="muted">{{ notice }}</p>
  <template v-else>
    <QueryResult v-slot="{ data: { fareInsight, fareHistory } }" :of="fares">
      <section class="card" aria-label="Price history">
        <template v-if="fareInsight">
          <p class="muted route">
            {{ search.airportDeparture }} to {{ search.airportArrival }},
            {{ search.departsOn ? day(search.departsOn) : 'any date' }}
            <mark v-if="isSynthetic">Synthetic demo data</mark>
          </p>
          <FareVerdict :insight="fareInsight" />
          <FareChart :points="fareHistory.points" :insight="fareInsight" />
        </template>
        <p v-else>No fares have been seen for this {{ search.departsOn ? 'date' : 'route' }}.</p>
      </section>
    </QueryResult>
    <div v-if="!fares.failure" class="columns">
      <FareCalendar
        :search="{ ...search, currency: search.currency ?? chartCurrency }"
        @choose="change({ date: $event })"
      />
      <AlertForm v-if="fares.data" :search :insight="fares.data.fareInsight" />
    </div>
  </template>
</template>

<style scoped>
.route {
  display: flex;
  flex-wrap: wrap;
  gap: 0.25rem 0.75rem;
  margin: 0 0 0.25rem;
}
mark {
  padding: 0.1rem 0.5rem;
  border-radius: 1rem;
  font-size: 0.85rem;
  white-space: nowrap;
  color: #4d3800;
  background: #ffe9a8;
}
</style>
