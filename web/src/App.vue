<script setup lang="ts">
import { useTemplateRef, watch } from 'vue';
import { useRoute, useRouter } from 'vue-router';
import AdminLink from './account/AdminLink.vue';
import EnrolmentNotice from './account/EnrolmentNotice.vue';
import { checkSession, endSession, mutate } from './api/client';
import { failureOf } from './api/errors';
import { SignOutDocument } from './api/generated';
import { sessionChanges, userId } from './api/session';
import { hasFlights, hasPosts } from './features';
import { tripNotice } from './sso/trip';

const [route, router] = [useRoute(), useRouter()];
const main = useTemplateRef('main');

// A keyboard or screen reader starts at the new page, as it would after a page load.
watch(
  () => route.path,
  () => main.value?.focus({ preventScroll: true }),
);

async function signOut(): Promise<void> {
  if (route.meta.needsSession) await router.push('/');
  // It fails if the session has ended already. What counts is who is signed in afterwards.
  const refusal = await mutate(SignOutDocument, {}).then(() => undefined, failureOf);
  await (refusal ? checkSession().catch(() => undefined) : endSession());
  // Only the server can remove the cookie.
  if (refusal && userId.value) alert(`You are still signed in. ${refusal.message}`);
}
</script>

<template>
  <header>
    <nav aria-label="Main">
      <strong>Airside</strong>
      <RouterLink v-if="hasFlights" to="/">Fares</RouterLink>
      <RouterLink v-if="hasPosts" to="/posts">Posts</RouterLink>
      <span class="spacer" />
      <span v-if="userId" class="together">
        <AdminLink :key="sessionChanges" />
        <RouterLink to="/account">Account</RouterLink>
        <button class="quiet" @click="signOut">Sign out</button>
      </span>
      <RouterLink v-else to="/sign-in">Sign in</RouterLink>
    </nav>
  </header>
  <main ref="main" tabindex="-1">
    <EnrolmentNotice v-if="userId" :key="`notice ${sessionChanges}`" />
    <p v-if="tripNotice" role="status" class="card good">{{ tripNotice }}</p>
    <!-- A new key makes the page ask again, as whoever is now signed in. A page that made the change keeps its state. -->
    <RouterView :key="route.meta.changesSession ? route.path : sessionChanges" />
  </main>
</template>
