<script setup lang="ts">
import { ref, shallowRef } from 'vue';
import { currentFactors, type Factors } from '../account/enrolment';
import { reasonOf } from '../api/errors';
import ActionForm from '../components/ActionForm.vue';
import ProofPrompt from './ProofPrompt.vue';
import ResendConfirmation from './ResendConfirmation.vue';

// An `ActionForm` for what needs a confirmed address and a recent proof of identity.
const { action, question } = defineProps<{
  label: string;
  action: () => Promise<unknown>;
  look?: 'quiet' | 'danger';
  /** Asked first, and only once. */
  question?: string;
}>();

const prompt = shallowRef<{ factors?: Factors; resolve: (isProven: boolean) => void }>();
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
  const factors = await currentFactors();
  const isProven = await new Promise<boolean>((resolve) => (prompt.value = { factors, resolve }));
  prompt.value = undefined;
  return isProven;
}
</script>

<template>
  <div>
    <ActionForm :label :look :action="submit"><slot /></ActionForm>
    <ResendConfirmation v-if="isUnconfirmed" />
    <ProofPrompt v-if="prompt" :factors="prompt.factors" @close="prompt.resolve" />
  </div>
</template>
