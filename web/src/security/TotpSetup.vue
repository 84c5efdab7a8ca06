<script setup lang="ts">
import { ref } from 'vue';
import CodeField from '../account/CodeField.vue';
import { mutate } from '../api/client';
import { vFocus } from '../components/focus';
import { ConfirmTotpDocument } from './generated';
import QrCode from './QrCode.vue';
import SensitiveForm from './SensitiveForm.vue';

defineProps<{ secret: string; uri: string }>();
const emit = defineEmits<{ confirmed: [recoveryCodes: string[]]; cancel: [] }>();

const GROUPS_OF_FOUR = /.{1,4}/g;
const code = ref('');

async function turnOn(): Promise<void> {
  const { userTotpConfirm } = await mutate(ConfirmTotpDocument, { code: code.value });
  emit('confirmed', userTotpConfirm!.recoveryCodes);
}
</script>

<template>
  <div v-focus class="stack">
    <p>Scan this with your authenticator app, and enter the code that it shows.</p>
    <QrCode :text="uri" label="QR code for your authenticator app" />
    <p>
      Or <a :href="uri">open the app on this device</a>, or type this secret into it:<br /><code>{{
        secret.match(GROUPS_OF_FOUR)?.join(' ')
      }}</code>
    </p>
    <SensitiveForm label="Turn on" :action="turnOn">
      <CodeField v-model="code" inputmode="numeric" />
    </SensitiveForm>
    <button class="quiet" @click="emit('cancel')">Cancel</button>
  </div>
</template>
