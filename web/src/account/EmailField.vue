<script setup lang="ts">
import FormField from '../components/FormField.vue';

// The input is not type="email", which refuses accents before the @ and respells the domain.
defineProps<{ label: string }>();
const email = defineModel<string>({ required: true });
</script>

<template>
  <FormField v-model="email" name="email" :label inputmode="email" autocapitalize="none" spellcheck="false" />
</template>
