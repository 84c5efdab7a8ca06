<script setup lang="ts">
import { nextTick, ref } from 'vue';
import { beginSession, mutate } from '../api/client';
import { isProofRequired } from '../api/errors';
import { ConfirmDocument } from '../api/generated';
import { userId } from '../api/session';
import ActionForm from '../components/ActionForm.vue';
import FormField from '../components/FormField.vue';
import { hasFlights, offers } from '../features';
import { queryParameter, signInAndBack } from '../router';
import EmailField from './EmailField.vue';
import { resendConfirmation } from './resend-confirmation';

const email = ref('');
const password = ref('');
// A session is proof enough, if the server finds that it is this account's.
const needsPassword = ref(!userId.value);
const isConfirmed = ref(false);
const hasSession = ref(false);

// It takes a click, because some mail scanners run a page's scripts.
async function confirmAddress(): Promise<void> {
  try {
    const data = await mutate(ConfirmDocument, {
      token: queryParameter('confirmationToken'),
      password: needsPassword.value ? password.value : null,
    });
    const credentials = data.userConfirmRegistrationWithToken?.credentials;
    if (credentials) await beginSession();
    // A link does not stand in for a second factor, so it may give no session.
    hasSession.value = Boolean(credentials) || !needsPassword.value;
    isConfirmed.value = true;
  } catch (error) {
    if (needsPassword.value || !isProofRequired(error)) throw error;
    needsPassword.value = true;
    await nextTick();
    document.querySelector<HTMLElement>('[name=password]')?.focus();
  }
}
</script>

<template>
  <div class="card narrow">
    <h1>Confirm your address</h1>
    <p v-if="isConfirmed && !hasSession" role="status">
      Your address is confirmed. To continue, <RouterLink to="/sign-in">sign in</RouterLink> with your
      password, and your second factor if you have one.
    </p>
    <p v-else-if="isConfirmed" role="status">
      Your address is confirmed. <RouterLink to="/">{{ hasFlights ? 'See fares' : 'Continue' }}</RouterLink>
    </p>
    <template v-else-if="queryParameter('confirmationToken')">
      <p v-if="needsPassword">
        Enter the password that you chose for this account, to show that it is yours.
      </p>
      <ActionForm label="Confirm" :action="confirmAddress">
        <FormField
          v-if="needsPassword"
          v-model="password"
          name="password"
          label="Password"
          type="password"
          autocomplete="current-password"
        />
      </ActionForm>
      <p v-if="needsPassword">
        Forgot it, or never chose one? <RouterLink to="/forgot-password">Reset the password</RouterLink>. If
        someone else signed up with your address, that shuts them out.
      </p>
      <p v-if="needsPassword && offers('ssoBegin')">
        If your account uses single sign-on, <RouterLink :to="signInAndBack()">sign in first</RouterLink>.
      </p>
      <p><RouterLink to="/confirm">Ask for a new link</RouterLink></p>
    </template>
    <ActionForm v-else label="Send a new link" :action="() => resendConfirmation(email)">
      <EmailField v-model="email" label="Email" autocomplete="username" />
    </ActionForm>
  </div>
</template>
