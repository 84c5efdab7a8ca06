<script setup lang="ts">
import { ref } from 'vue';
import { useQuery } from '../api/use-query';
import FormField from '../components/FormField.vue';
import QueryResult from '../components/QueryResult.vue';
import { ApiKeyOperationsDocument } from './generated';

const chosen = defineModel<string[]>({ required: true });

const operations = useQuery(ApiKeyOperationsDocument, () => ({}));
const filter = ref('');

function matching(names: string[]): string[] {
  return names.filter((name) => name.toLowerCase().includes(filter.value.trim().toLowerCase()));
}
</script>

<template>
  <QueryResult v-slot="{ data }" :of="operations">
    <FormField
      v-model="filter"
      name="filter"
      label="Find an operation"
      type="search"
      @keydown.enter.prevent
    />
    <fieldset aria-label="Operations">
      <label v-for="name in matching(data.apiKeyOperations)" :key="name">
        <input v-model="chosen" type="checkbox" :value="name" /> {{ name }}
      </label>
    </fieldset>
    <p class="muted">The key may call: {{ chosen.join(', ') || 'nothing yet' }}</p>
  </QueryResult>
</template>

<style scoped>
fieldset {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(11rem, 1fr));
  max-height: 11rem;
  overflow-y: auto;
  margin: 0;
  padding: 0.25rem 0.7rem;
  border: 1px solid var(--line);
  border-radius: 0.4rem;
}
label {
  display: flex;
  gap: 0.5rem;
  align-items: center;
  padding: 0.2rem 0;
  font-weight: normal;
}
input {
  width: auto;
  min-height: 0;
  margin: 0;
}
</style>
