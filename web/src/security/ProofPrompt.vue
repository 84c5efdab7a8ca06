<script setup lang="ts">
import { computed, onMounted, reactive, useId, useTemplateRef } from 'vue';
import CodeField from '../account/CodeField.vue';
import CurrentPasswordField from '../account/CurrentPasswordField.vue';
import type { Factors } from '../account/enrolment';
import { mutate } from '../api/client';
import ActionForm from '../components/ActionForm.vue';
import { offers } from '../features';
import { signInAndBack } from '../router';
import { ReauthenticateDocument } from './generated';
import { reauthenticateWithPasskey } from './passkeys';

// Without `factors`, every way is offered and the server decides.
const { factors } = defineProps<{ factors?: Factors }>();
const emit = defineEmits<{ close: [isProven: boolean] }>();

const dialog = useTemplateRef('dialog');
const headingId = useId();
const form = reactive({ currentPassword: '', code: '' });
let isProven = false;

const takesCode = computed(() => factors?.totp ?? true);
const takesPassword = computed(() => offers('reauthenticate') && (takesCode.value || !factors?.passkeys));
const takesPasskey = computed(() => offers('reauthenticateWithPasskey') && factors?.passkeys !== 0);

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
      v-if="takesPassword"
      label="Confirm"
      :action="() => prove(mutate(ReauthenticateDocument, form))"
    >
      <CurrentPasswordField v-model="form.currentPassword" />
      <template v-if="takesCode">
        <CodeField v-model="form.code" />
        <p class="muted">From your authenticator app, or a recovery code.</p>
      </template>
    </ActionForm>
    <ActionForm
      v-if="takesPasskey"
      label="Use a passkey"
      :look="takesPassword ? 'outlined' : undefined"
      :action="() => prove(reauthenticateWithPasskey())"
    />
    <p v-if="!takesPassword && !takesPasskey"><RouterLink :to="signInAndBack()">Sign in again</RouterLink></p>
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
