<script setup lang="ts">
import { reactive } from 'vue';
import EmailField from '../account/EmailField.vue';
import FormField from '../components/FormField.vue';
import SensitiveForm from '../security/SensitiveForm.vue';
import { invite } from './tasks';

const EMPTY = { email: '', firstName: '', lastName: '' };
const form = reactive({ ...EMPTY });

async function send(): Promise<string> {
  const { email, firstName, lastName } = form;
  const message = await invite({ email, firstName: firstName || undefined, lastName: lastName || undefined });
  Object.assign(form, EMPTY);
  return message;
}
</script>

<template>
  <section class="card" aria-label="Invite someone">
    <h2>Invite someone</h2>
    <SensitiveForm label="Invite" :action="send">
      <EmailField v-model="form.email" label="Email" autocomplete="off" />
      <div class="fields">
        <FormField v-model="form.firstName" name="firstName" label="First name" autocomplete="off" />
        <FormField v-model="form.lastName" name="lastName" label="Last name" autocomplete="off" />
      </div>
    </SensitiveForm>
  </section>
</template>
