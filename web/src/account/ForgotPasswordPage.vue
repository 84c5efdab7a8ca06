<script setup lang="ts">
import { ref } from 'vue';
import { mutate } from '../api/client';
import { SendResetDocument } from '../api/generated';
import ActionForm from '../components/ActionForm.vue';
import { unlessProviderRequired } from '../sso/sign-in';
import EmailField from './EmailField.vue';

const email = ref('');

async function send(): Promise<string> {
  const data = await mutate(SendResetDocument, {
    email: email.value,
    redirectUrl: `${location.origin}/reset-password`,
  });
  return data.userSendPasswordResetWithToken!.message;
}
</script>

<template>
  <div class="card narrow">
    <h1>Forgot your password?</h1>
    <ActionForm label="Send a link" :action="() => unlessProviderRequired(email, send)">
      <EmailField v-model="email" label="Email" autocomplete="username" />
    </ActionForm>
  </div>
</template>
