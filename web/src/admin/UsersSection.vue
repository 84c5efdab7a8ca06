<script setup lang="ts">
import { reactive } from 'vue';
import { useQuery } from '../api/use-query';
import FormField from '../components/FormField.vue';
import QueryResult from '../components/QueryResult.vue';
import { UsersDocument } from './generated';
import PageButtons from './PageButtons.vue';
import { useCursors } from './use-cursors';
import UserLink from './UserLink.vue';
import UserMarks from './UserMarks.vue';

const filters = reactive({ text: '', state: '' });
const cursors = useCursors(() => filters);
const users = useQuery(UsersDocument, () => ({
  text: filters.text || undefined,
  disabled: filters.state ? filters.state === 'disabled' : undefined,
  after: cursors.value.at(-1),
}));
</script>

<template>
  <section class="card" aria-label="Users">
    <h2>Users</h2>
    <div class="fields" role="search">
      <FormField
        name="text"
        label="Email or name"
        type="search"
        :model-value="filters.text"
        @change="filters.text = $event.target.value"
      />
      <FormField v-model="filters.state" name="disabled" label="Show" as="select">
        <option value="">All</option>
        <option value="enabled">Enabled</option>
        <option value="disabled">Disabled</option>
      </FormField>
    </div>
    <QueryResult v-slot="{ data: { userSearch } }" :of="users">
      <p role="status" class="muted">{{ userSearch.totalCount }} found</p>
      <ul class="rows">
        <li v-for="user in userSearch.nodes" :key="user.id">
          <UserLink :id="user.id">{{ user.email }}</UserLink>
          <UserMarks :user />
        </li>
      </ul>
    </QueryResult>
    <PageButtons v-model="cursors" :page-info="users.data?.userSearch.pageInfo" />
  </section>
</template>
