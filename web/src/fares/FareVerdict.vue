<script setup lang="ts">
import type { FaresQuery } from '../api/generated';
import { day, money } from '../format';

const { insight } = defineProps<{ insight: NonNullable<FaresQuery['fareInsight']> }>();

const VERDICTS = {
  LOW: { words: 'is cheaper than usual', tone: 'good' },
  TYPICAL: { words: 'is a typical price', tone: '' },
  HIGH: { words: 'is more than usual', tone: 'bad' },
  UNKNOWN: { words: 'is the latest price, with too little data to judge it', tone: '' },
};
const amount = (value: number): string => money(value, insight.currency);
</script>

<template>
  <h2 :class="VERDICTS[insight.level].tone">
    {{ amount(insight.current) }} {{ VERDICTS[insight.level].words }}
  </h2>
  <p>
    That was the lowest fare on {{ day(insight.asOf) }}.
    <template v-if="insight.level === 'UNKNOWN'"
      >A verdict needs 7 days of prices, and this has {{ insight.days }}.</template
    >
    <template v-else-if="insight.minimum === insight.maximum"
      >It has not moved in {{ insight.days }} days.</template
    >
    <template v-else>
      Over {{ insight.days }} days it was typically {{ amount(insight.firstQuartile) }} to
      {{ amount(insight.thirdQuartile) }}, at best {{ amount(insight.minimum) }} and at worst
      {{ amount(insight.maximum) }}, and it has
      {{
        insight.change === 0
          ? 'ended where it began'
          : `${insight.change > 0 ? 'risen' : 'fallen'} by ${amount(Math.abs(insight.change))}`
      }}. This is history, not a forecast.
    </template>
  </p>
</template>

<style scoped>
h2 {
  font-size: 1.5rem;
  margin: 0;
}
p {
  margin: 0.25rem 0 0.5rem;
}
</style>
