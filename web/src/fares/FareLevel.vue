<script setup lang="ts">
import { computed } from 'vue';
import { day, dayCount, money } from '../format';
import type { Insight } from './answers';

const { insight, discouragesWaiting } = defineProps<{ insight: Insight; discouragesWaiting: boolean }>();

const PLACES = { LOW: 'below', TYPICAL: 'within', HIGH: 'above' };
const amount = (value: number): string => money(value, insight.currency);

const movement = computed(() => {
  if (insight.change === 0) return 'ended where it began';
  return `${insight.change > 0 ? 'rose' : 'fell'} by ${amount(Math.abs(insight.change))}`;
});
// On its own, a high level reads as a reason to wait.
const caveat = computed(() =>
  insight.level === 'HIGH' && discouragesWaiting ? 'A high fare is no sign that it will come down.' : '',
);
const isFlat = computed(() => insight.minimum === insight.maximum && insight.current === insight.minimum);
</script>

<template>
  <p class="muted">
    The fare was {{ amount(insight.current) }} on {{ day(insight.asOf) }}.
    <template v-if="insight.level === 'UNKNOWN'">
      A typical range needs 7 days of prices, and this has {{ dayCount(insight.days) }}.
    </template>
    <template v-else-if="isFlat">It had not moved in {{ insight.days }} days.</template>
    <template v-else>
      That is {{ PLACES[insight.level] }} its typical range so far, {{ amount(insight.firstQuartile) }} to
      {{ amount(insight.thirdQuartile) }}. {{ caveat }} Over {{ insight.days }} days it {{ movement }}, and
      each day’s lowest was between {{ amount(insight.minimum) }} and {{ amount(insight.maximum) }}.
    </template>
  </p>
</template>
