<script setup lang="ts">
import ActionForm from '../components/ActionForm.vue';
import QueryResult from '../components/QueryResult.vue';
import { useProviders } from './providers';
import { signInThrough } from './sign-in';

defineProps<{ look?: 'outlined' }>();

const providers = useProviders();
</script>

<template>
  <QueryResult v-slot="{ data }" :of="providers">
    <ActionForm
      v-for="{ id, name } in data.ssoProviders"
      :key="id"
      class="wrapping"
      :label="`Sign in with ${name}`"
      :look
      :action="() => signInThrough(id)"
    />
  </QueryResult>
</template>
