<script setup lang="ts">
import { SECURITY_PAGE } from './enrolment';
import { hasApiKeys, hasExport, hasIdentities, hasPasskeys, hasTotp } from './security-features';

const tasks = [
  hasTotp && 'set up an authenticator app',
  hasPasskeys && 'add passkeys',
  hasIdentities && 'manage single sign-on',
  hasApiKeys && 'make API keys',
  hasExport && 'download your data',
].filter((task) => task !== false);
</script>

<template>
  <section v-if="tasks.length > 0" class="card" aria-label="Security">
    <h2>Security</h2>
    <p>You can {{ new Intl.ListFormat('en-GB').format(tasks) }}.</p>
    <p><RouterLink class="button" :to="SECURITY_PAGE">Manage security</RouterLink></p>
  </section>
</template>
