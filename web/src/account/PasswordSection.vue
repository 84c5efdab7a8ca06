<script setup lang="ts">
import { reactive } from 'vue';
import { mutate } from '../api/client';
import { ChangePasswordDocument, DevicesDocument } from '../api/generated';
import SensitiveForm from '../security/SensitiveForm.vue';
import CurrentPasswordField from './CurrentPasswordField.vue';
import NewPasswordFields from './NewPasswordFields.vue';

const { hasPassword } = defineProps<{ hasPassword: boolean }>();
const emit = defineEmits<{ changed: [] }>();

const EMPTY = { currentPassword: '', password: '', passwordConfirmation: '' };
const form = reactive({ ...EMPTY });

async function change(): Promise<string> {
  await mutate(ChangePasswordDocument, form, [DevicesDocument]);
  Object.assign(form, EMPTY);
  emit('changed');
  return `${hasPassword ? 'Changed' : 'Your password is set'}. Your other devices are signed out.`;
}
</script>

<template>
  <section class="card" aria-label="Password">
    <h2>Password</h2>
    <p v-if="!hasPassword">This account has no password. You can set one, as another way to sign in.</p>
    <SensitiveForm :label="hasPassword ? 'Change password' : 'Set password'" :action="change">
      <CurrentPasswordField v-if="hasPassword" v-model="form.currentPassword" />
      <NewPasswordFields v-model:password="form.password" v-model:confirmation="form.passwordConfirmation" />
    </SensitiveForm>
  </section>
</template>
