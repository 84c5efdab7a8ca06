<script setup lang="ts">
import { useQuery } from '../api/use-query';
import QueryResult from '../components/QueryResult.vue';
import { OneUserDocument } from './generated';
import UserDetails from './UserDetails.vue';

const { id } = defineProps<{ id: number }>();

const found = useQuery(OneUserDocument, () => ({ id }));
</script>

<template>
  <section class="card" aria-label="Chosen user">
    <QueryResult v-slot="{ data: { user } }" :of="found">
      <UserDetails v-if="user" :user />
      <p v-else>There is no user {{ id }}. The account may have been deleted.</p>
    </QueryResult>
    <p><RouterLink to="/admin" aria-current-value="false">Close</RouterLink></p>
  </section>
</template>
