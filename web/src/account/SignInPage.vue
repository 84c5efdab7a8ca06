<script setup lang="ts">
import { nextTick, reactive, ref, watch } from 'vue';
import { beginSession, mutate } from '../api/client';
import { SignInDocument } from '../api/generated';
import { sessionChanges, userId } from '../api/session';
import ActionForm from '../components/ActionForm.vue';
import { offers } from '../features';
import { goBack } from '../router';
import PasswordOrProvider from '../sso/PasswordOrProvider.vue';
import ProviderButtons from '../sso/ProviderButtons.vue';
import { followIfProviderRequired, unlessProviderRequired } from '../sso/sign-in';
import EmailField from './EmailField.vue';
import SecondStep, { type Challenged, challengeIn } from './SecondStep.vue';

const form = reactive({ email: '', password: '' });
const challenged = ref<Challenged>();
const whyRestarted = ref('');

// Every way of signing in ends here, as does a sign-in in another tab, or a cookie that is found after the page has opened.
watch(sessionChanges, async () => {
  if (userId.value) await goBack();
});

async function signIn(): Promise<void> {
  whyRestarted.value = '';
  try {
    await mutate(SignInDocument, form);
    await beginSession();
  } catch (error) {
    challenged.value = challengeIn(error);
    if (!challenged.value) throw error;
    form.password = '';
  }
}

async function withPasskey(): Promise<void> {
  const { signInWithPasskey } = await import('../security/passkeys');
  await signInWithPasskey().catch(followIfProviderRequired);
}

async function restart(why: string): Promise<void> {
  challenged.value = undefined;
  whyRestarted.value = why;
  await nextTick();
  document.querySelector<HTMLElement>('[name=password]')?.focus();
}
</script>

<template>
  <div class="card narrow">
    <h1>Sign in</h1>
    <SecondStep v-if="challenged" v-bind="challenged" @restart="restart" />
    <template v-else>
      <p v-if="whyRestarted" role="alert" class="bad">{{ whyRestarted }}</p>
      <div class="stack">
        <ActionForm
          v-if="offers('login')"
          label="Sign in"
          :action="() => unlessProviderRequired(form.email, signIn)"
        >
          <EmailField v-model="form.email" label="Email" autocomplete="username" />
          <PasswordOrProvider v-model="form.password" :email="form.email" autocomplete="current-password" />
        </ActionForm>
        <ProviderButtons :look="offers('login') ? 'outlined' : undefined" />
        <ActionForm
          v-if="offers('passkeyChallenge', 'passkeyLogin')"
          label="Sign in with a passkey"
          look="outlined"
          :action="withPasskey"
        />
      </div>
      <p v-if="offers('register')">
        New here? <RouterLink :to="{ path: '/sign-up', query: $route.query }">Sign up</RouterLink>
      </p>
      <p v-if="offers('login', 'sendPasswordResetWithToken')">
        <RouterLink to="/forgot-password">Forgot your password?</RouterLink>
      </p>
      <p v-if="offers('resendConfirmationWithToken')">
        <RouterLink to="/confirm">No confirmation mail?</RouterLink>
      </p>
    </template>
  </div>
</template>
