<script setup lang="ts">
import { ref, watchEffect } from 'vue';
import type { FareSearch } from '../api/generated';
import { includesDemoFares } from './search';

const { search, hasAdvice } = defineProps<{ search: FareSearch; hasAdvice: boolean }>();

const words = ref('');

async function wordsFor(shown: FareSearch, isCompared: boolean): Promise<string> {
  if (await includesDemoFares(shown)) return 'Synthetic demo data';
  // Advice on a real fare draws on the route's other dates.
  const route = { ...shown, departsOn: undefined, returnsOn: undefined };
  return isCompared && (await includesDemoFares(route)) ? 'Like cases may include synthetic demo data' : '';
}

watchEffect(async (onCleanup) => {
  let isCurrent = true;
  onCleanup(() => (isCurrent = false));
  const found = await wordsFor(search, hasAdvice).catch(() => 'Could not check for demo data');
  if (isCurrent) words.value = found;
});
</script>

<template>
  <mark v-if="words">{{ words }}</mark>
</template>

<style scoped>
mark {
  align-self: center;
  padding: 0.1rem 0.5rem;
  border-radius: 1rem;
  font-size: 0.85rem;
  color: #4d3800;
  background: #ffe9a8;
}
</style>
