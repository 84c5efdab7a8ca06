<script setup lang="ts">
import { ref } from 'vue';
import { mutate } from '../api/client';
import { useQuery } from '../api/use-query';
import QueryResult from '../components/QueryResult.vue';
import { offers } from '../features';
import { moment } from '../format';
import ApiKeyForm from './ApiKeyForm.vue';
import { ApiKeysDocument, RevokeApiKeyDocument } from './generated';
import SensitiveForm from './SensitiveForm.vue';
import ShownOnce from './ShownOnce.vue';

const keys = useQuery(ApiKeysDocument, () => ({}));
const isCreating = ref(false);
const newKey = ref('');

const revoke = (id: string): Promise<unknown> => mutate(RevokeApiKeyDocument, { id }, [ApiKeysDocument]);

function show(key: string): void {
  isCreating.value = false;
  newKey.value = key;
  keys.retry();
}

function describeExpiry(expiresAt: string | null): string {
  if (!expiresAt) return 'Never expires';
  return `${Date.parse(expiresAt) < Date.now() ? 'Expired' : 'Expires'} ${moment(expiresAt)}`;
}
</script>

<template>
  <section class="card stack" aria-label="API keys">
    <h2>API keys</h2>
    <p>A key lets a program call the operations that you choose, as you.</p>
    <QueryResult v-slot="{ data }" :of="keys">
      <ul v-if="data.apiKeys.length > 0" class="rows">
        <li v-for="key in data.apiKeys" :key="key.id" class="row">
          <span class="spacer">
            <strong>{{ key.name }}</strong><br />
            {{ key.operations.join(', ') }}<br />
            <small class="muted">
              {{ key.lastUsedAt ? `Last used ${moment(key.lastUsedAt)}` : 'Never used' }} ·
              {{ describeExpiry(key.expiresAt) }}
            </small>
          </span>
          <SensitiveForm
            v-if="offers('apiKeyRevoke')"
            label="Revoke"
            look="quiet"
            :question="`Revoke the key “${key.name}”? Programs that use it stop working.`"
            :action="() => revoke(key.id)"
          />
        </li>
      </ul>
    </QueryResult>
    <ShownOnce v-if="newKey" :secrets="[newKey]" label="New key" @done="newKey = ''">
      Copy the key now: it is not shown again. Send it as <code>Authorization: Bearer &lt;key&gt;</code>.
    </ShownOnce>
    <ApiKeyForm v-else-if="isCreating" @created="show" @cancel="isCreating = false" />
    <button v-else @click="isCreating = true">New key</button>
  </section>
</template>
