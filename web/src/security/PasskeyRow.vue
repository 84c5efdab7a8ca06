<script setup lang="ts">
import { ref } from 'vue';
import { currentFactors } from '../account/enrolment';
import { mutate } from '../api/client';
import { vFocus } from '../components/focus';
import FormField from '../components/FormField.vue';
import { offers } from '../features';
import { moment } from '../format';
import {
  PasskeysDocument,
  type PasskeysQuery,
  RemovePasskeyDocument,
  RenamePasskeyDocument,
} from './generated';
import SensitiveForm from './SensitiveForm.vue';

const { passkey } = defineProps<{ passkey: PasskeysQuery['userPasskeys'][number] }>();

const newName = ref<string>();

async function rename(): Promise<void> {
  await mutate(RenamePasskeyDocument, { id: passkey.id, name: newName.value! });
  newName.value = undefined;
}

async function remove(): Promise<void> {
  await mutate(RemovePasskeyDocument, { id: passkey.id }, [PasskeysDocument]);
  await currentFactors();
}
</script>

<template>
  <li>
    <div v-if="newName !== undefined" v-focus class="stack">
      <SensitiveForm label="Save" :action="rename">
        <FormField v-model="newName" name="name" label="New name" />
      </SensitiveForm>
      <button class="quiet" @click="newName = undefined">Cancel</button>
    </div>
    <template v-else>
      <strong>{{ passkey.name }}</strong><br />
      <small class="muted">
        Added {{ moment(passkey.createdAt) }} ·
        {{ passkey.lastUsedAt ? `Last used ${moment(passkey.lastUsedAt)}` : 'Never used' }}
      </small>
      <div class="actions">
        <button v-if="offers('passkeyRename')" class="quiet" @click="newName = passkey.name">Rename</button>
        <SensitiveForm
          v-if="offers('passkeyRemove')"
          label="Remove"
          look="quiet"
          :question="`Remove the passkey “${passkey.name}”?`"
          :action="remove"
        />
      </div>
    </template>
  </li>
</template>
