<script setup lang="ts">
import { ExplainedError } from '../api/errors';
import ActionForm from '../components/ActionForm.vue';
import { vFocus } from '../components/focus';
import { download } from './download';

const { secrets } = defineProps<{ secrets: string[]; label: string; fileName?: string }>();
defineEmits<{ done: [] }>();

async function copy(): Promise<string> {
  try {
    await navigator.clipboard.writeText(secrets.join('\n'));
    return 'Copied.';
  } catch {
    throw new ExplainedError('The browser did not allow that. Select the text and copy it.');
  }
}
</script>

<template>
  <div v-focus class="stack" role="group" :aria-label="label">
    <p class="caution"><slot /></p>
    <ul>
      <li v-for="secret in secrets" :key="secret">
        <code>{{ secret }}</code>
      </li>
    </ul>
    <div class="actions">
      <ActionForm label="Copy" look="outlined" :action="copy" />
      <button
        v-if="fileName"
        class="outlined"
        @click="download(fileName, 'text/plain', `${secrets.join('\n')}\n`)"
      >
        Download
      </button>
      <button @click="$emit('done')">Done</button>
    </div>
  </div>
</template>

<style scoped>
ul {
  list-style: none;
  padding: 0.75rem;
  border-radius: 0.4rem;
  background: var(--page);
}
</style>
