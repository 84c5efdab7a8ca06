<script setup lang="ts">
import { computed, nextTick, provide, ref, useTemplateRef } from 'vue';
import { type Failure, failureOf, isSessionEnded, reasonOf } from '../api/errors';
import { enrolAndBack, router, signInAndBack } from '../router';
import { FORM } from './form';

const { action } = defineProps<{
  label: string;
  /** May resolve to a message of success. */
  action: () => Promise<unknown>;
  look?: 'quiet' | 'outlined' | 'danger';
}>();

const form = useTemplateRef('form');
const isBusy = ref(false);
const success = ref('');
const failure = ref<Failure>();
const names = new Set<string>();
const problems = computed(() => failure.value?.fields ?? {});
provide(FORM, { names, problems });

const isShownBesideFields = computed(() => {
  const fields = Object.keys(problems.value);
  return fields.length > 0 && fields.every((name) => names.has(name));
});

async function submit(): Promise<void> {
  if (isBusy.value) return;
  [isBusy.value, success.value, failure.value] = [true, '', undefined];
  const back = signInAndBack();
  try {
    const result = await action();
    if (typeof result === 'string') success.value = result;
  } catch (error) {
    if (isSessionEnded(error)) return void (await router.replace(back));
    if (reasonOf(error) === 'ENROLMENT_REQUIRED') await router.push(enrolAndBack());
    failure.value = failureOf(error);
    await nextTick();
    form.value?.querySelector<HTMLElement>('[aria-invalid="true"]')?.focus();
  } finally {
    isBusy.value = false;
  }
}
</script>

<template>
  <form ref="form" novalidate @submit.prevent="submit">
    <slot />
    <button :class="look" :aria-disabled="isBusy">{{ label }}</button>
    <p v-if="failure && !isShownBesideFields" role="alert" class="bad">{{ failure.message }}</p>
    <p role="status" class="good">{{ success }}</p>
  </form>
</template>
