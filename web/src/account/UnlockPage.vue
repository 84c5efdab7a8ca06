<script setup lang="ts">
import { ref } from 'vue';
import { mutate } from '../api/client';
import { UnlockDocument } from '../api/generated';
import ActionForm from '../components/ActionForm.vue';
import { queryParameter } from '../router';

const isUnlocked = ref(false);

async function unlock(): Promise<void> {
  await mutate(UnlockDocument, { token: queryParameter('unlockToken') });
  isUnlocked.value = true;
}
</script>

<template>
  <div class="card narrow">
    <h1>Unlock your account</h1>
    <p v-if="isUnlocked" role="status">
      Your account is unlocked. <RouterLink to="/sign-in">Sign in again</RouterLink>
    </p>
    <ActionForm v-else label="Unlock" :action="unlock" />
  </div>
</template>
