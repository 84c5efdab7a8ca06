<script setup lang="ts">
import { reactive } from 'vue';
import { mutate } from '../api/client';
import { ChangePasswordDocument, DevicesDocument } from '../api/generated';
import ActionForm from '../components/ActionForm.vue';
import CurrentPasswordField from './CurrentPasswordField.vue';
import NewPasswordFields from './NewPasswordFields.vue';

const EMPTY = { currentPassword: '', password: '', passwordConfirmation: '' };
const form = reactive({ ...EMPTY });

async function change(): Promise<string> {
  await mutate(ChangePasswordDocument, form, [DevicesDocument]);
  Object.assign(form, EMPTY);
  return 'Changed. Your other devices are signed out.';
}
</script>

<template>
  <section class="card" aria-label="Password">
    <h2>Password</h2>
    <ActionForm label="Change password" :action="change">
      <CurrentPasswordField v-model="form.currentPassword" />
      <NewPasswordFields v-model:password="form.password" v-model:confirmation="form.passwordConfirmation" />
    </ActionForm>
  </section>
</template>
