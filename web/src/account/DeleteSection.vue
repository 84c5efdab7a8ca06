<script setup lang="ts">
import { ref } from 'vue';
import { useRouter } from 'vue-router';
import { endSession, mutate } from '../api/client';
import { DeleteAccountDocument } from '../api/generated';
import { hasFlights, hasPosts } from '../features';
import SensitiveForm from '../security/SensitiveForm.vue';
import CurrentPasswordField from './CurrentPasswordField.vue';

defineProps<{ hasPassword: boolean }>();

const router = useRouter();
const currentPassword = ref('');
const belongings = [hasPosts && 'posts', hasFlights && 'alerts'].filter(Boolean).join(' and ');
const what = hasPosts ? 'your account and all your posts' : 'your account';

async function remove(): Promise<void> {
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
    <SensitiveForm
      label="Delete my account"
      look="danger"
      :question="`Delete ${what} for good?`"
      :action="remove"
    >
      <CurrentPasswordField v-if="hasPassword" v-model="currentPassword" />
    </SensitiveForm>
  </section>
</template>
