<script setup lang="ts">
import FormField from '../components/FormField.vue';

const value = defineModel<string>({ required: true });
</script>

<template>
  <FormField
    v-model="value"
    name="currentPassword"
    label="Current password"
    type="password"
    autocomplete="current-password"
  />
</template>
