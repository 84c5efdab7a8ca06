<script setup lang="ts">
import { type Component, ref, shallowRef } from 'vue';
import { reasonOf } from '../api/errors';
import ActionForm from '../components/ActionForm.vue';
import type { ProofWays } from './proof-ways';
import ResendConfirmation from './ResendConfirmation.vue';

// An `ActionForm` for what needs a confirmed address and a recent proof of identity.
const { action, question } = defineProps<{
  label: string;
  action: () => Promise<unknown>;
  look?: 'quiet' | 'outlined' | 'danger';
  /** Asked first, and only once. */
  question?: string;
}>();

const prompt = shallowRef<{ dialog: Component; ways: ProofWays; resolve: (isProven: boolean) => void }>();
const isUnconfirmed = ref(false);

async function submit(): Promise<unknown> {
  if (question && !confirm(question)) return;
  isUnconfirmed.value = false;
  try {
    return await action();
  } catch (error) {
    isUnconfirmed.value = reasonOf(error) === 'CONFIRMATION_REQUIRED';
    if (reasonOf(error) !== 'RECENT_PROOF_REQUIRED') throw error;
  }
  if (await askForProof()) return action();
}

async function askForProof(): Promise<boolean> {
  // The account page has such forms too, and the first download should not carry these.
  const [{ default: dialog }, { proofWays }] = await Promise.all([
    import('./ProofPrompt.vue'),
    import('./proof-ways'),
  ]);
  const ways = await proofWays();
  const isProven = await new Promise<boolean>((resolve) => (prompt.value = { dialog, ways, resolve }));
  prompt.value = undefined;
  return isProven;
}
</script>

<template>
  <div>
    <ActionForm :label :look :action="submit"><slot /></ActionForm>
    <ResendConfirmation v-if="isUnconfirmed" />
    <component :is="prompt.dialog" v-if="prompt" :ways="prompt.ways" @close="prompt.resolve" />
  </div>
</template>
