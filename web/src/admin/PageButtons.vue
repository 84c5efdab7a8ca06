<script setup lang="ts">
const { pageInfo } = defineProps<{ pageInfo?: { hasNextPage: boolean; endCursor: string | null } }>();
const cursors = defineModel<string[]>({ required: true });

function next(): void {
  if (pageInfo?.hasNextPage) cursors.value = [...cursors.value, pageInfo.endCursor!];
}
</script>

<template>
  <!-- A button that is truly disabled would lose the focus while a page loads. -->
  <div v-if="cursors.length > 0 || pageInfo?.hasNextPage" class="actions">
    <button class="quiet" :aria-disabled="cursors.length === 0" @click="cursors = cursors.slice(0, -1)">
      Previous
    </button>
    <span class="muted">Page {{ cursors.length + 1 }}</span>
    <button class="quiet" :aria-disabled="!pageInfo?.hasNextPage" @click="next">Next</button>
  </div>
</template>

<style scoped>
button[aria-disabled='true'] {
  color: var(--muted);
  cursor: default;
}
</style>
