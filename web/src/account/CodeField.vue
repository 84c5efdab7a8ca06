<script setup lang="ts">
import FormField from '../components/FormField.vue';

// It has no numeric keyboard, because a recovery code has letters.
const code = defineModel<string>({ required: true });
</script>

<template>
  <FormField
    v-model="code"
    name="code"
    label="Code"
    autocomplete="one-time-code"
    autocapitalize="none"
    spellcheck="false"
  />
</template>
