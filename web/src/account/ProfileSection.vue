<script setup lang="ts">
import { reactive } from 'vue';
import { mutate } from '../api/client';
import { type MeFragment, UpdateProfileDocument } from '../api/generated';
import ActionForm from '../components/ActionForm.vue';
import FormField from '../components/FormField.vue';

const { me } = defineProps<{ me: MeFragment }>();

const input = reactive({ firstName: me.firstName ?? '', lastName: me.lastName ?? '', phone: me.phone ?? '' });
const save = (): Promise<string> => mutate(UpdateProfileDocument, { input }).then(() => 'Saved.');
</script>

<template>
  <section class="card" aria-label="Profile">
    <h2>Profile</h2>
    <ActionForm label="Save" :action="save">
      <FormField v-model="input.firstName" name="firstName" label="First name" autocomplete="given-name" />
      <FormField v-model="input.lastName" name="lastName" label="Last name" autocomplete="family-name" />
      <FormField v-model="input.phone" name="phone" label="Phone" type="tel" autocomplete="tel" />
    </ActionForm>
  </section>
</template>
