<script setup lang="ts">
import { encode } from 'uqr';
import { computed } from 'vue';

const { text } = defineProps<{ text: string; label: string }>();

// Scanners need a margin of four modules, and dark on light in either colour scheme.
const code = computed(() => encode(text, { ecc: 'M', border: 4 }));
const darkModules = computed(() =>
  code.value.data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : ''))).join(''),
);
</script>

<template>
  <svg role="img" :aria-label="label" :viewBox="`0 0 ${code.size} ${code.size}`" shape-rendering="crispEdges">
    <rect width="100%" height="100%" fill="#fff" />
    <path :d="darkModules" fill="#000" />
  </svg>
</template>

<style scoped>
svg {
  display: block;
  width: min(15rem, 100%);
}
</style>
