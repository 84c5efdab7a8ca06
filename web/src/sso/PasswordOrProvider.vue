<script setup lang="ts">
import { useTemplateRef, watch } from 'vue';
import FormField from '../components/FormField.vue';
import { useRequiredProvider } from './providers';

// The password field of a form, which gives way when the address must use a provider.
const { email } = defineProps<{ email: string; autocomplete: 'current-password' | 'new-password' }>();
const password = defineModel<string>({ required: true });

const place = useTemplateRef('place');
const provider = useRequiredProvider(() => email);

// A quick typist is in the field by the time that it goes, and Enter must still work.
watch(provider, () => {
  if (!provider.value || !place.value?.contains(document.activeElement)) return;
  place.value.closest('form')?.querySelector('button')?.focus();
});
</script>

<template>
  <div ref="place">
    <p v-if="provider" role="status">
      This address signs in with {{ provider.name }}, and needs no password here.
    </p>
    <FormField v-else v-model="password" name="password" label="Password" type="password" :autocomplete />
  </div>
</template>
