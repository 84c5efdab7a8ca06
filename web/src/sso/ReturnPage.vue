<script setup lang="ts">
import { onMounted, ref, watch } from 'vue';
import type { RouteLocationRaw } from 'vue-router';
import SecondStep, { type Challenged, challengeIn } from '../account/SecondStep.vue';
import { beginSession, checkSession, mutate } from '../api/client';
import { ExplainedError, type Failure, failureOf } from '../api/errors';
import { CompleteSsoDocument } from '../api/generated';
import { sessionChanges, userId } from '../api/session';
import { backPath, goBack, queryParameter, router } from '../router';
import { takeTrip, tripNotice } from './trip';

// Anyone can write a link to this page, so `ssoError` only chooses among these.
const PROBLEMS = new Map([
  ['SSO_DENIED', 'The sign-in was cancelled, or the provider did not allow it.'],
  ['SSO_EXPIRED', 'This sign-in took too long, or was used already. Please start again.'],
  [
    'SSO_INVALID_ANSWER',
    'The provider’s answer could not be accepted. If it happens again, tell an administrator.',
  ],
  ['SSO_PROVIDER_UNAVAILABLE', 'The provider could not be reached. Please try again later.'],
]);
const HEADINGS = { 'sign in': 'Sign in', link: 'Link a provider', prove: 'Confirm that it is you' };
const NOTICES = { link: 'The provider is linked.', prove: 'That is confirmed. You can now repeat the step.' };

const code = queryParameter('ssoCode');
const problem = queryParameter('ssoError');
const trip = takeTrip();
const purpose = trip?.purpose ?? 'sign in';

const challenged = ref<Challenged>();
const failure = ref<Failure>();

onMounted(async () => {
  // After a reload, the answer is gone.
  if (!code && !problem) return void (await router.replace(userId.value ? backPath() : signInPage()));
  // This takes the answer out of the address bar and the history.
  await router.replace({ query: { back: trip?.back } });
  try {
    await complete();
    await arrive();
  } catch (error) {
    challenged.value = challengeIn(error);
    if (!challenged.value) failure.value = failureOf(error);
  }
});

watch(sessionChanges, async () => {
  if (challenged.value && userId.value) await arrive();
});

async function complete(): Promise<void> {
  if (problem) throw new ExplainedError(PROBLEMS.get(problem) ?? 'The sign-in failed. Please start again.');
  if (!trip)
    throw new ExplainedError('This sign-in was begun in another browser or tab. Please start again here.');
  // The page's first requests carry the old cookie. One that was overtaken would seem to say that the session has ended.
  await checkSession().catch(() => undefined);
  await mutate(CompleteSsoDocument, { code, verifier: trip.verifier });
  await beginSession();
}

async function arrive(): Promise<void> {
  if (purpose === 'sign in') return goBack();
  await router.replace(backPath());
  tripNotice.value = NOTICES[purpose];
}

async function restart(why: string): Promise<void> {
  challenged.value = undefined;
  if (why) failure.value = { message: why, fields: {} };
  else await router.replace(purpose === 'sign in' ? signInPage() : backPath());
}

function signInPage(): RouteLocationRaw {
  return { path: '/sign-in', query: { back: backPath() } };
}
</script>

<template>
  <div class="card narrow">
    <h1>{{ HEADINGS[purpose] }}</h1>
    <SecondStep v-if="challenged" v-bind="challenged" @restart="restart" />
    <template v-else-if="failure">
      <p role="alert" class="bad">{{ failure.message }}</p>
      <p>
        <RouterLink v-if="purpose === 'sign in'" class="button" :to="signInPage()" replace
          >Back to sign in</RouterLink
        >
        <RouterLink
          v-else-if="failure.reason === 'RECENT_PROOF_REQUIRED'"
          class="button"
          :to="signInPage()"
          replace
          >Sign in again</RouterLink
        >
        <RouterLink v-else class="button" :to="backPath()" replace>Go back</RouterLink>
      </p>
    </template>
    <p v-else role="status" class="muted">One moment…</p>
  </div>
</template>
