<script setup lang="ts" generic="Data">
import type { Query } from '../api/use-query';
import { enrolAndBack } from '../router';

defineProps<{ of: Omit<Query<Data>, 'fetchMore'> }>();
</script>

<template>
  <p v-if="of.failure" role="alert" class="bad">
    {{ of.failure.message }}
    <RouterLink v-if="of.failure.reason === 'ENROLMENT_REQUIRED'" :to="enrolAndBack()">Set one up</RouterLink>
    <button v-else class="quiet" @click="of.retry">Try again</button>
  </p>
  <slot v-else-if="of.data" :data="of.data" />
  <p v-else-if="of.loading" role="status" class="muted">Loading…</p>
</template>
