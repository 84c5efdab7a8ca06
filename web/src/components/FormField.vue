<script setup lang="ts">
import { computed, inject, useId } from 'vue';
import { FORM } from './form';

defineOptions({ inheritAttrs: false });
const { name, as = 'input' } = defineProps<{
  /** The field's name in the API, which is how its problem finds it. */
  name: string;
  label: string;
  as?: 'input' | 'textarea' | 'select';
}>();
const value = defineModel<string>({ required: true });

const id = useId();
const form = inject(FORM, undefined);
form?.names.add(name);
const problem = computed(() => form?.problems.value[name]);
</script>

<template>
  <div class="field">
    <label :for="id">{{ label }}</label>
    <component
      :is="as"
      v-bind="$attrs"
      :id
      :name
      :value
      :aria-invalid="Boolean(problem)"
      :aria-describedby="problem && `${id}-problem`"
      @input="value = ($event.target as HTMLInputElement).value"
    >
      <slot />
    </component>
    <p v-if="problem" :id="`${id}-problem`" class="bad">{{ problem }}</p>
  </div>
</template>
