<script setup lang="ts">
import { mutate } from '../api/client';
import { isoDate } from '../format';
import { download } from './download';
import { ExportDataDocument } from './generated';
import SensitiveForm from './SensitiveForm.vue';

async function exportData(): Promise<string> {
  const { userExportData } = await mutate(ExportDataDocument, {});
  const fileName = `my-data-${isoDate()}.json`;
  download(fileName, 'application/json', userExportData!.json);
  return `Your browser is saving ${fileName}.`;
}
</script>

<template>
  <section class="card" aria-label="Your data">
    <h2>Your data</h2>
    <p>Everything that is stored about you, as a JSON file.</p>
    <SensitiveForm label="Download my data" :action="exportData" />
  </section>
</template>
