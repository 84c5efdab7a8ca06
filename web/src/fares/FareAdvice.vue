<script setup lang="ts">
import { computed } from 'vue';
import { day, dayCount, money } from '../format';
import { type Advice, DAYS_AHEAD, expectedRange, staleDays } from './answers';

const { advice } = defineProps<{ advice: Advice }>();

const amount = (value: number): string => money(value, advice.currency);
const casesOf = (chance: number | null): number => Math.round((chance ?? 0) * advice.comparisons);
const rises = computed(() => casesOf(advice.chanceOfRise));
const falls = computed(() => casesOf(advice.chanceOfFall));
const shouldWait = computed(() => advice.action === 'WAIT');
const isStale = computed(() => staleDays(advice.asOf) !== undefined);

const headline = computed(() => {
  const fare = amount(advice.current);
  if (isStale.value) {
    return `On ${day(advice.asOf)}, at ${fare}, the advice was to ${shouldWait.value ? 'wait' : 'buy'}`;
  }
  return shouldWait.value ? `Wait: ${fare} may come down` : `Buy now, at ${fare}`;
});

const evidence = computed(() => {
  const when = advice.daysToDeparture >= DAYS_AHEAD ? 'a week later' : 'at the last check before departure';
  const cases = `of ${advice.comparisons} like cases`;
  return shouldWait.value
    ? `In ${falls.value || 'none'} ${cases} it was cheaper ${when}, and in ${rises.value || 'none'} dearer.`
    : `In ${rises.value || 'none'} ${cases} it was dearer ${when}, and in ${falls.value || 'none'} cheaper.`;
});

// The advice follows the average saving, so the counts alone can point the other way.
const conclusion = computed(() => {
  if (advice.daysToDeparture === 0) return 'On the day of departure, there is no time left to wait.';
  if (shouldWait.value) {
    return falls.value > rises.value
      ? 'On average, waiting paid.'
      : 'The falls were larger than the rises, so on average waiting paid.';
  }
  return falls.value > rises.value
    ? 'Falls were more common, but counting their size, waiting did not reliably pay.'
    : 'Waiting was not worth the risk.';
});

const range = computed(() => {
  const expected = expectedRange(advice);
  if (!expected) return undefined;
  const { low, high, on } = expected;
  const amounts = low === high ? amount(low) : `${amount(low)} to ${amount(high)}`;
  return { amounts, on: day(on) };
});
</script>

<template>
  <h2 :class="!isStale && (shouldWait ? 'caution' : 'good')">{{ headline }}</h2>
  <p>
    {{ evidence }} {{ conclusion }}
    <template v-if="range">
      The expected range for {{ range.on }} {{ isStale ? 'was' : 'is' }} <strong>{{ range.amounts }}</strong>,
      where eight in ten such fares ended up.
    </template>
  </p>
  <p class="muted">
    Like cases are earlier fares on this route at a similar price and time to departure ({{
      dayCount(advice.daysToDeparture)
    }}), followed for up to a week.
  </p>
</template>
