<script setup lang="ts">
import { ref } from 'vue';
import { useRouter } from 'vue-router';
import { changeSession, mutate } from '../api/client';
import { DeleteAccountDocument } from '../api/generated';
import ActionForm from '../components/ActionForm.vue';
import CurrentPasswordField from './CurrentPasswordField.vue';

const router = useRouter();
const currentPassword = ref('');

async function remove(): Promise<void> {
  if (!confirm('Delete your account and all your posts for good?')) return;
  await mutate(DeleteAccountDocument, { currentPassword: currentPassword.value });
  await router.replace('/');
  await changeSession(null);
}
</script>

<template>
  <section class="card" aria-label="Delete account">
    <h2>Delete account</h2>
    <p>Your posts and alerts go with it. This cannot be undone.</p>
    <ActionForm label="Delete my account" look="danger" :action="remove">
      <CurrentPasswordField v-model="currentPassword" />
    </ActionForm>
  </section>
</template>
