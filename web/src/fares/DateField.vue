<script setup lang="ts">
import FormField from '../components/FormField.vue';

defineProps<{ name: string; label: string; date: string }>();
const emit = defineEmits<{ choose: [date: string | undefined, isSameEdit: boolean] }>();

// Typing a date changes it at every key. All of that is one edit, and years such as 0202 are none.
let isTyping = false;

function change(date: string): void {
  if (date && date < '1990') return;
  emit('choose', date || undefined, isTyping);
  isTyping = true;
}

function endEdit(): void {
  isTyping = false;
}
</script>

<template>
  <FormField
    :name
    :label
    type="date"
    :model-value="date"
    @change="change($event.target.value)"
    @blur="endEdit"
  />
</template>
