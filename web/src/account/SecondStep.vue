<script lang="ts">
import { extensionsOf, failureOf, reasonOf } from '../api/errors';

/** What the right password, or a provider, gives an account that has a second factor. */
export interface Challenged {
  challenge: string;
  secondFactors: string[];
}

export function challengeIn(error: unknown): Challenged | undefined {
  if (reasonOf(error) !== 'SECOND_FACTOR_REQUIRED') return undefined;
  const { challenge, secondFactors } = extensionsOf(error);
  return { challenge, secondFactors } as Challenged;
}
</script>

<script setup lang="ts">
import { ref } from 'vue';
import { beginSession, mutate } from '../api/client';
import { CompleteSignInDocument } from '../api/generated';
import ActionForm from '../components/ActionForm.vue';
import { vFocus } from '../components/focus';
import CodeField from './CodeField.vue';

const { challenge } = defineProps<Challenged>();
const emit = defineEmits<{ restart: [why: string] }>();

const code = ref('');

async function withCode(): Promise<void> {
  await mutate(CompleteSignInDocument, { challenge, code: code.value });
  await beginSession();
}

async function withPasskey(): Promise<void> {
  const { completeSignInWithPasskey } = await import('../security/passkeys');
  await completeSignInWithPasskey(challenge);
}

function restartIfExpired(error: unknown): void {
  if (reasonOf(error) !== 'INVALID_CHALLENGE') throw error;
  emit('restart', failureOf(error).message);
}
</script>

<template>
  <div v-focus class="stack">
    <ActionForm
      v-if="secondFactors.includes('TOTP')"
      label="Continue"
      :action="() => withCode().catch(restartIfExpired)"
    >
      <p>Enter the code from your authenticator app, or one of your recovery codes.</p>
      <CodeField v-model="code" />
    </ActionForm>
    <p v-else>This account needs its passkey as well.</p>
    <ActionForm
      v-if="secondFactors.includes('PASSKEY')"
      label="Use a passkey"
      :look="secondFactors.includes('TOTP') ? 'outlined' : undefined"
      :action="() => withPasskey().catch(restartIfExpired)"
    />
    <p class="muted">If you have lost your second factor, an administrator can clear it.</p>
    <button class="quiet" @click="emit('restart', '')">Start again</button>
  </div>
</template>
