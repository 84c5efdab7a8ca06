<script setup lang="ts">
import type { TypedDocumentNode } from '@apollo/client';
import { computed, ref } from 'vue';
import { mutate } from '../api/client';
import { offers } from '../features';
import SensitiveForm from '../security/SensitiveForm.vue';
import {
  ClearUserFactorsDocument,
  ConfirmUserEmailDocument,
  DisableUserDocument,
  EnableUserDocument,
  EndUserSessionsDocument,
  type ManagedUserFragment,
  SendUserResetDocument,
  UnlockUserDocument,
} from './generated';
import { AFFECTED, inviteAgain } from './tasks';

interface Task {
  label: string;
  operation: string;
  applies: boolean;
  question?: string;
  /** Resolves to the message of success. */
  run: () => Promise<string>;
}

const { user, hasSessions, hasFactors, mayUsePassword } = defineProps<{
  user: ManagedUserFragment;
  hasSessions: boolean;
  hasFactors: boolean;
  mayUsePassword: boolean;
}>();

// It is shown here, because most tasks take their own button away.
const outcome = ref('');

async function change(mutation: TypedDocumentNode<unknown, { id: string }>, done: string): Promise<string> {
  await mutate(mutation, { id: user.id }, AFFECTED);
  return done;
}

const tasks = computed((): Task[] => [
  {
    label: 'Invite again',
    operation: 'invite',
    applies: mayUsePassword && !user.currentSignInAt && !user.disabledAt && !hasSessions,
    run: () => inviteAgain(user.email!),
  },
  {
    label: 'Confirm address',
    operation: 'confirmEmail',
    applies: !user.confirmedAt,
    question: `Confirm that ${user.email} belongs to whoever has this account?`,
    run: () => change(ConfirmUserEmailDocument, 'The address is confirmed.'),
  },
  {
    label: 'Unlock',
    operation: 'unlock',
    applies: user.lockedAt !== null,
    run: () => change(UnlockUserDocument, 'The account is unlocked.'),
  },
  {
    label: 'Send a password reset',
    operation: 'sendReset',
    applies: mayUsePassword && !user.disabledAt,
    run: () => change(SendUserResetDocument, 'A link to reset the password is on its way.'),
  },
  {
    label: 'End sessions',
    operation: 'endSessions',
    applies: hasSessions || !offers('sessions'),
    question: `Sign ${user.email} out on every device?`,
    run: () => change(EndUserSessionsDocument, 'Every device is signed out.'),
  },
  {
    label: 'Clear second factors',
    operation: 'clearSecondFactors',
    applies: hasFactors,
    question: `Remove the authenticator app and passkeys of ${user.email}? Make sure first that it is they who ask.`,
    run: () => change(ClearUserFactorsDocument, 'The second factors are cleared.'),
  },
  {
    label: 'Disable',
    operation: 'disable',
    applies: !user.disabledAt,
    question: `Disable ${user.email}? Their sessions, keys and links stop working at once.`,
    run: () => change(DisableUserDocument, 'The account is disabled.'),
  },
  {
    label: 'Enable',
    operation: 'enable',
    applies: user.disabledAt !== null,
    run: () => change(EnableUserDocument, 'The account is enabled.'),
  },
]);

async function perform({ run }: Task): Promise<void> {
  outcome.value = '';
  outcome.value = await run();
}
</script>

<template>
  <div class="actions">
    <SensitiveForm
      v-for="task in tasks.filter(({ operation, applies }) => offers(operation) && applies)"
      :key="task.label"
      :label="task.label"
      look="quiet"
      :question="task.question"
      :action="() => perform(task)"
    />
  </div>
  <p role="status" class="good">{{ outcome }}</p>
</template>
