<script setup lang="ts">
import { reactive, ref } from 'vue';
import { beginSession, mutate } from '../api/client';
import { ResetPasswordDocument, SignInDocument } from '../api/generated';
import { userId } from '../api/session';
import ActionForm from '../components/ActionForm.vue';
import { goBack, queryParameter, router } from '../router';
import NewPasswordFields from './NewPasswordFields.vue';

// The token moves from the address bar to the history entry, where a reload still finds it.
const linkToken: string = queryParameter('reset_password_token') || history.state?.linkToken || '';
void router.replace({ query: {}, state: { linkToken } });

const form = reactive({ password: '', passwordConfirmation: '' });
const mustSignIn = ref(false);
// Not reactive, or the warning would appear as the new account signs in.
const wasSignedIn = userId.value !== null;

async function accept(): Promise<void> {
  const data = await mutate(ResetPasswordDocument, { ...form, token: linkToken });
  const email = data.userUpdatePasswordWithToken!.authenticatable.email!;
  try {
    await mutate(SignInDocument, { email, password: form.password });
    await beginSession();
    await goBack();
  } catch {
    // The link is used up by now. The sign-in page has the further steps, and says what is wrong.
    mustSignIn.value = true;
  }
}
</script>

<template>
  <div class="card narrow">
    <h1>Accept your invitation</h1>
    <p v-if="mustSignIn" role="status">
      Your password is set. <RouterLink to="/sign-in">Sign in with it</RouterLink>
    </p>
    <template v-else-if="linkToken">
      <p>Choose a password for your new account.</p>
      <p v-if="wasSignedIn && userId" class="caution">
        This signs you out of the account that you are using now. To keep both, open the link in a private
        window.
      </p>
      <ActionForm label="Set password" :action="accept">
        <NewPasswordFields
          v-model:password="form.password"
          v-model:confirmation="form.passwordConfirmation"
        />
      </ActionForm>
      <p class="muted">If the link has expired, ask whoever invited you for a new one.</p>
    </template>
    <p v-else>Open the link in your invitation mail to choose a password.</p>
  </div>
</template>
