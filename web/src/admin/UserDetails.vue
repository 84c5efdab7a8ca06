<script setup lang="ts">
import { computed, onMounted, ref, useTemplateRef } from 'vue';
import EmailField from '../account/EmailField.vue';
import { mutate } from '../api/client';
import { useQuery } from '../api/use-query';
import QueryResult from '../components/QueryResult.vue';
import { offers } from '../features';
import { moment } from '../format';
import SensitiveForm from '../security/SensitiveForm.vue';
import { useRequiredProvider } from '../sso/providers';
import {
  CorrectUserEmailDocument,
  type ManagedUserFragment,
  UserFactorsDocument,
  UserSessionsDocument,
} from './generated';
import { AFFECTED } from './tasks';
import UserMarks from './UserMarks.vue';
import UserTasks from './UserTasks.vue';

const { user } = defineProps<{ user: ManagedUserFragment }>();

const heading = useTemplateRef('heading');
const email = ref('');
const required = useRequiredProvider(() => user.email ?? '');

const factors = useQuery(UserFactorsDocument, () =>
  variablesIf(offers('secondFactors') || offers('clearSecondFactors')),
);
const devices = useQuery(UserSessionsDocument, () => variablesIf(offers('sessions', 'endSessions')));
const sessions = computed(() => devices.data?.user?.sessions ?? []);

const factorNames = computed(() => {
  const { totp, passkeys } = factors.data?.user?.secondFactors ?? {};
  const names: string[] = [];
  if (totp) names.push('authenticator app');
  if (passkeys) names.push(passkeys === 1 ? '1 passkey' : `${passkeys} passkeys`);
  return names;
});

// The link that led here may be a screen or more away.
onMounted(() => heading.value!.focus());

function variablesIf(isOffered: boolean): { id: number } | null {
  return isOffered ? { id: Number(user.id) } : null;
}

async function correct(): Promise<string> {
  await mutate(CorrectUserEmailDocument, { id: user.id, email: email.value }, AFFECTED);
  email.value = '';
  return 'The address is corrected, and is not confirmed yet.';
}
</script>

<template>
  <h2 ref="heading" tabindex="-1">{{ user.email }}</h2>
  <UserMarks :user />
  <p>
    User {{ user.id }}, since {{ moment(user.createdAt) }}<br />
    Last sign-in: {{ user.currentSignInAt ? moment(user.currentSignInAt) : 'none recorded' }}
    <template v-if="required"><br />Signs in with {{ required.name }} only</template>
    <template v-if="factors.data"><br />Second factors: {{ factorNames.join(', ') || 'none' }}</template>
    <template v-if="user.unconfirmedEmail"><br />Moving to {{ user.unconfirmedEmail }}</template>
  </p>
  <UserTasks
    :user
    :has-sessions="sessions.length > 0"
    :has-factors="factorNames.length > 0"
    :may-use-password="!required"
  />
  <QueryResult :of="devices">
    <h3>Sessions</h3>
    <ul v-if="sessions.length > 0" class="rows">
      <li v-for="session in sessions" :key="session.client">
        {{ moment(session.lastUsedAt) }} {{ session.ip && `from ${session.ip}` }}<br />
        <small class="muted">{{ session.userAgent ?? 'Unknown device' }}</small>
      </li>
    </ul>
    <p v-else class="muted">No device is signed in.</p>
  </QueryResult>
  <SensitiveForm
    v-if="offers('correctEmail')"
    label="Correct address"
    :question="`Move this account to “${email}”? Whoever reads that mail can reset its password.`"
    :action="correct"
  >
    <h3>Address</h3>
    <EmailField v-model="email" label="New email" autocomplete="off" />
  </SensitiveForm>
</template>

<style scoped>
h2 {
  outline: none;
}
</style>
