<script setup lang="ts">
import { reactive } from 'vue';
import { mutate } from '../api/client';
import { ChangeEmailDocument, type MeFragment } from '../api/generated';
import ActionForm from '../components/ActionForm.vue';
import { offers } from '../features';
import SensitiveForm from '../security/SensitiveForm.vue';
import CurrentPasswordField from './CurrentPasswordField.vue';
import EmailField from './EmailField.vue';
import { resendConfirmation } from './resend-confirmation';

const { me } = defineProps<{
  me: MeFragment;
  hasPassword: boolean;
  /** The name of the provider that the address must use. */
  managedBy?: string;
}>();

const form = reactive({ email: '', currentPassword: '' });

async function change(): Promise<string> {
  await mutate(ChangeEmailDocument, form);
  Object.assign(form, { email: '', currentPassword: '' });
  return 'Follow the link that we mailed to the new address.';
}
</script>

<template>
  <section class="card" aria-label="Email address">
    <h2>Email address</h2>
    <p>
      {{ me.email }} is {{ me.confirmedAt ? 'confirmed' : 'not confirmed yet: see your mail' }}.
      <template v-if="me.unconfirmedEmail"
        >It changes to {{ me.unconfirmedEmail }} once that is confirmed.</template
      >
    </p>
    <ActionForm
      v-if="me.unconfirmedEmail || !me.confirmedAt"
      label="Send the link again"
      look="quiet"
      :action="() => resendConfirmation(me.unconfirmedEmail ?? me.email!)"
    />
    <p v-if="managedBy" class="muted">{{ managedBy }} manages this address, and how you sign in.</p>
    <SensitiveForm v-else-if="offers('changeEmail')" label="Change email" :action="change">
      <EmailField v-model="form.email" label="New email" autocomplete="email" />
      <CurrentPasswordField v-if="hasPassword" v-model="form.currentPassword" />
    </SensitiveForm>
  </section>
</template>
