<script setup lang="ts">
import { ref } from 'vue';
import { mutate } from '../api/client';
import { vFocus } from '../components/focus';
import FormField from '../components/FormField.vue';
import { DAY } from '../format';
import { CreateApiKeyDocument } from './generated';
import OperationChoice from './OperationChoice.vue';
import SensitiveForm from './SensitiveForm.vue';

const emit = defineEmits<{ created: [key: string]; cancel: [] }>();

const name = ref('');
const operations = ref<string[]>([]);
const days = ref('90');

async function create(): Promise<void> {
  const expiresAt = days.value ? new Date(Date.now() + Number(days.value) * DAY).toISOString() : null;
  const input = { name: name.value, operations: operations.value, expiresAt };
  const { apiKeyCreate } = await mutate(CreateApiKeyDocument, { input });
  emit('created', apiKeyCreate!.key);
}
</script>

<template>
  <div v-focus class="stack">
    <SensitiveForm label="Create key" :action="create">
      <div class="fields">
        <FormField v-model="name" name="name" label="Name" autocomplete="off" />
        <FormField v-model="days" name="expiresAt" label="Expires" as="select">
          <option v-for="count in [7, 30, 90, 365]" :key="count" :value="count">In {{ count }} days</option>
          <option value="">Never</option>
        </FormField>
      </div>
      <OperationChoice v-model="operations" />
    </SensitiveForm>
    <button class="quiet" @click="emit('cancel')">Cancel</button>
  </div>
</template>
