<script setup lang="ts">
import UserLink from './UserLink.vue';

defineProps<{ kind: string; id: number }>();
</script>

<template>
  <UserLink v-if="kind === 'user'" :id>user {{ id }}</UserLink>
  <template v-else>{{ kind }} {{ id }}</template>
</template>
