<script setup lang="ts">
import FormField from '../components/FormField.vue';

const password = defineModel<string>('password', { required: true });
const confirmation = defineModel<string>('confirmation', { required: true });
</script>

<template>
  <FormField
    v-model="password"
    name="password"
    label="New password"
    type="password"
    autocomplete="new-password"
  />
  <FormField
    v-model="confirmation"
    name="passwordConfirmation"
    label="Repeat it"
    type="password"
    autocomplete="new-password"
  />
</template>
