<script setup lang="ts">
import { reactive } from 'vue';
import { beginSession, mutate } from '../api/client';
import { SignInDocument } from '../api/generated';
import ActionForm from '../components/ActionForm.vue';
import FormField from '../components/FormField.vue';
import { goBack } from '../router';
import EmailField from './EmailField.vue';

const form = reactive({ email: '', password: '' });

async function signIn(): Promise<void> {
  await mutate(SignInDocument, form);
  await beginSession();
  await goBack();
}
</script>

<template>
  <div class="card narrow">
    <h1>Sign in</h1>
    <ActionForm label="Sign in" :action="signIn">
      <EmailField v-model="form.email" label="Email" autocomplete="username" />
      <FormField
        v-model="form.password"
        name="password"
        label="Password"
        type="password"
        autocomplete="current-password"
      />
    </ActionForm>
    <p>New here? <RouterLink :to="{ path: '/sign-up', query: $route.query }">Sign up</RouterLink></p>
    <p><RouterLink to="/forgot-password">Forgot your password?</RouterLink></p>
    <p><RouterLink to="/confirm">No confirmation mail?</RouterLink></p>
  </div>
</template>
