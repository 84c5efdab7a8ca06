<script setup lang="ts">
import { reactive, ref } from 'vue';
import { checkSession, mutate } from '../api/client';
import { ResetPasswordDocument } from '../api/generated';
import ActionForm from '../components/ActionForm.vue';
import { queryParameter } from '../router';
import NewPasswordFields from './NewPasswordFields.vue';

const form = reactive({ password: '', passwordConfirmation: '' });
const isReset = ref(false);

async function reset(): Promise<void> {
  await mutate(ResetPasswordDocument, { ...form, token: queryParameter('reset_password_token') });
  await checkSession();
  isReset.value = true;
}
</script>

<template>
  <div class="card narrow">
    <h1>Choose a new password</h1>
    <p v-if="isReset" role="status">
      Your password is set, and all devices are signed out.
      <RouterLink to="/sign-in">Sign in again</RouterLink>
    </p>
    <ActionForm v-else label="Set password" :action="reset">
      <NewPasswordFields v-model:password="form.password" v-model:confirmation="form.passwordConfirmation" />
    </ActionForm>
    <p v-if="!isReset"><RouterLink to="/forgot-password">Ask for a new link</RouterLink></p>
  </div>
</template>
