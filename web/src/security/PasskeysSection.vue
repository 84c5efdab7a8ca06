<script setup lang="ts">
import { ref } from 'vue';
import { currentFactors } from '../account/enrolment';
import { ExplainedError } from '../api/errors';
import { useQuery } from '../api/use-query';
import FormField from '../components/FormField.vue';
import QueryResult from '../components/QueryResult.vue';
import { PasskeysDocument } from './generated';
import PasskeyRow from './PasskeyRow.vue';
import { registerPasskey } from './passkeys';
import SensitiveForm from './SensitiveForm.vue';

const { isEnrolling } = defineProps<{ isEnrolling: boolean }>();

const passkeys = useQuery(PasskeysDocument, () => (isEnrolling ? null : {}));
const name = ref('');

async function add(): Promise<string> {
  // By the time that the server could refuse it, the device would hold a passkey that is of no use.
  if (!name.value.trim()) throw new ExplainedError('Give the passkey a name first.');
  await registerPasskey(name.value);
  name.value = '';
  passkeys.retry();
  await currentFactors();
  return 'The passkey is added.';
}
</script>

<template>
  <section class="card stack" aria-label="Passkeys">
    <h2>Passkeys</h2>
    <p>
      A passkey proves who you are with your fingerprint, face or PIN. Once you have one, a password alone is
      no longer enough.
    </p>
    <QueryResult v-slot="{ data }" :of="passkeys">
      <ul v-if="data.userPasskeys.length > 0" class="rows">
        <PasskeyRow v-for="passkey in data.userPasskeys" :key="passkey.id" :passkey />
      </ul>
    </QueryResult>
    <SensitiveForm label="Add a passkey" :action="add">
      <FormField
        v-model="name"
        name="name"
        label="Name of a new passkey"
        maxlength="100"
        placeholder="Work laptop"
        autocomplete="off"
      />
    </SensitiveForm>
  </section>
</template>
