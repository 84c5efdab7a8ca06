<script setup lang="ts">
import { reactive } from 'vue';
import { beginSession, mutate } from '../api/client';
import { SignUpDocument } from '../api/generated';
import ActionForm from '../components/ActionForm.vue';
import FormField from '../components/FormField.vue';
import { goBack, queryParameter, router } from '../router';
import PasswordOrProvider from '../sso/PasswordOrProvider.vue';
import { unlessProviderRequired } from '../sso/sign-in';
import EmailField from './EmailField.vue';

const details = reactive({ firstName: '', lastName: '', email: '', password: '' });

async function signUp(): Promise<string | void> {
  const token = (await mutate(SignUpDocument, { details })).registerUser?.user?.authenticationToken;
  // The token is empty when the session is in the cookie, and null when there is none.
  if (token == null) return 'Almost there: follow the link that we mailed you.';
  await beginSession();
  await (queryParameter('back') ? goBack() : router.replace('/account'));
}
</script>

<template>
  <div class="card narrow">
    <h1>Sign up</h1>
    <ActionForm label="Sign up" :action="() => unlessProviderRequired(details.email, signUp)">
      <FormField v-model="details.firstName" name="firstName" label="First name" autocomplete="given-name" />
      <FormField v-model="details.lastName" name="lastName" label="Last name" autocomplete="family-name" />
      <EmailField v-model="details.email" label="Email" autocomplete="username" />
      <PasswordOrProvider v-model="details.password" :email="details.email" autocomplete="new-password" />
    </ActionForm>
  </div>
</template>
