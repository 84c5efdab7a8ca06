<script setup lang="ts">
import { ref } from 'vue';
import { useRouter } from 'vue-router';
import { endSession, mutate } from '../api/client';
import { DeleteAccountDocument } from '../api/generated';
import ActionForm from '../components/ActionForm.vue';
import { hasFlights, hasPosts } from '../features';
import CurrentPasswordField from './CurrentPasswordField.vue';

const router = useRouter();
const currentPassword = ref('');
const belongings = [hasPosts && 'posts', hasFlights && 'alerts'].filter(Boolean).join(' and ');

async function remove(): Promise<void> {
  const what = hasPosts ? 'your account and all your posts' : 'your account';
  if (!confirm(`Delete ${what} for good?`)) return;
  await mutate(DeleteAccountDocument, { currentPassword: currentPassword.value });
  await router.replace('/');
  await endSession();
}
</script>

<template>
  <section class="card" aria-label="Delete account">
    <h2>Delete account</h2>
    <p>
      <template v-if="belongings">Your {{ belongings }} go with it. </template>This cannot be undone.
    </p>
    <ActionForm label="Delete my account" look="danger" :action="remove">
      <CurrentPasswordField v-model="currentPassword" />
    </ActionForm>
  </section>
</template>
