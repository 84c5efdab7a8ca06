<script setup lang="ts">
import { computed } from 'vue';
import { MeDocument } from '../api/generated';
import { useQuery } from '../api/use-query';
import QueryResult from '../components/QueryResult.vue';
import { offers } from '../features';
import { queryParameter } from '../router';
import AuditSection from './AuditSection.vue';
import InviteSection from './InviteSection.vue';
import UserSection from './UserSection.vue';
import UsersSection from './UsersSection.vue';

const viewer = useQuery(MeDocument, () => ({}));
const userId = computed(() => Number(queryParameter('user')) || undefined);
const managesUsers = ['search', 'disable', 'enable'].some((operation) => offers(operation));
</script>

<template>
  <h1>Administration</h1>
  <QueryResult v-slot="{ data: { me } }" :of="viewer">
    <template v-if="me?.role === 'ADMIN'">
      <div class="columns">
        <UsersSection v-if="offers('search')" />
        <div>
          <UserSection v-if="userId && managesUsers" :id="userId" :key="userId" />
          <InviteSection v-if="offers('invite')" />
        </div>
      </div>
      <AuditSection :user-id />
    </template>
    <p v-else>This page is for administrators.</p>
  </QueryResult>
</template>
