<script setup lang="ts">
import { MeDocument } from '../api/generated';
import { useQuery } from '../api/use-query';

const viewer = useQuery(MeDocument, () => ({}));
</script>

<template>
  <RouterLink v-if="viewer.data?.me?.role === 'ADMIN'" to="/admin">Admin</RouterLink>
</template>
