<script setup lang="ts">
defineProps<{ id: string | number }>();
</script>

<template>
  <!-- The router would call every link to this path the current page. -->
  <RouterLink :to="{ query: { user: id } }" aria-current-value="false"><slot /></RouterLink>
</template>
