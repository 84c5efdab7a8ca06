<script setup lang="ts">
import { ref } from 'vue';
import { changeSession, mutate } from '../api/client';
import { ConfirmDocument } from '../api/generated';
import ActionForm from '../components/ActionForm.vue';
import FormField from '../components/FormField.vue';
import { queryParameter } from '../router';
import { resendConfirmation } from './resend-confirmation';

const email = ref('');
const isConfirmed = ref(false);

// It takes a click, because some mail scanners run a page's scripts.
async function confirmAddress(): Promise<void> {
  const data = await mutate(ConfirmDocument, { token: queryParameter('confirmationToken') });
  const credentials = data.userConfirmRegistrationWithToken?.credentials;
  if (credentials) await changeSession(credentials.accessToken);
  isConfirmed.value = true;
}
</script>

<template>
  <div class="card narrow">
    <h1>Confirm your address</h1>
    <p v-if="isConfirmed" role="status">
      Your address is confirmed. <RouterLink to="/">See fares</RouterLink>
    </p>
    <template v-else-if="queryParameter('confirmationToken')">
      <ActionForm label="Confirm" :action="confirmAddress" />
      <p><RouterLink to="/confirm">Ask for a new link</RouterLink></p>
    </template>
    <ActionForm v-else label="Send a new link" :action="() => resendConfirmation(email)">
      <FormField v-model="email" name="email" label="Email" type="email" autocomplete="username" />
    </ActionForm>
  </div>
</template>
