<script setup lang="ts">
import { onMounted, reactive, useId, useTemplateRef } from 'vue';
import CodeField from '../account/CodeField.vue';
import CurrentPasswordField from '../account/CurrentPasswordField.vue';
import { mutate } from '../api/client';
import ActionForm from '../components/ActionForm.vue';
import { signInAndBack } from '../router';
import { leaveFor } from '../sso/trip';
import { ReauthenticateDocument } from './generated';
import { reauthenticateWithPasskey } from './passkeys';
import type { ProofWays } from './proof-ways';

defineProps<{ ways: ProofWays }>();
const emit = defineEmits<{ close: [isProven: boolean] }>();

const dialog = useTemplateRef('dialog');
const headingId = useId();
const form = reactive({ currentPassword: '', code: '' });
let isProven = false;

onMounted(() => dialog.value!.showModal());

async function prove(proof: Promise<unknown>): Promise<void> {
  await proof;
  isProven = true;
  dialog.value?.close();
}
</script>

<template>
  <dialog ref="dialog" class="card stack" :aria-labelledby="headingId" @close="emit('close', isProven)">
    <h2 :id="headingId">Confirm that it is you</h2>
    <p>You signed in a while ago, and this is a sensitive step.</p>
    <ActionForm
      v-if="ways.password"
      label="Confirm"
      :action="() => prove(mutate(ReauthenticateDocument, form))"
    >
      <CurrentPasswordField v-model="form.currentPassword" />
      <template v-if="ways.code">
        <CodeField v-model="form.code" />
        <p class="muted">From your authenticator app, or a recovery code.</p>
      </template>
    </ActionForm>
    <ActionForm
      v-if="ways.passkey"
      label="Use a passkey"
      :look="ways.password ? 'outlined' : undefined"
      :action="() => prove(reauthenticateWithPasskey())"
    />
    <ActionForm
      v-for="{ id, name } in ways.providers"
      :key="id"
      class="wrapping"
      :label="`Confirm with ${name}`"
      :look="ways.password || ways.passkey ? 'outlined' : undefined"
      :action="() => leaveFor(id, 'prove', $route.fullPath)"
    />
    <p v-if="!ways.password && !ways.passkey && ways.providers.length === 0">
      <RouterLink :to="signInAndBack()">Sign in again</RouterLink>
    </p>
    <button class="quiet" @click="dialog?.close()">Cancel</button>
  </dialog>
</template>

<style scoped>
dialog {
  width: min(26rem, 100% - 2rem);
  margin: auto;
  color: inherit;
}
dialog::backdrop {
  background: rgb(0 0 0 / 50%);
}
</style>
