<script setup lang="ts">
import { computed, ref } from 'vue';
import { mutate } from '../api/client';
import { CreateAlertDocument, type FareSearch, type FaresQuery } from '../api/generated';
import { token } from '../api/session';
import ActionForm from '../components/ActionForm.vue';
import FormField from '../components/FormField.vue';
import { isoDate, money } from '../format';
import { signInAndBack } from '../router';

const { search, insight } = defineProps<{ search: FareSearch; insight: FaresQuery['fareInsight'] }>();

const currency = computed(() => insight?.currency ?? search.currency);
const below = ref(insight ? String(Math.floor(Math.min(insight.current, insight.firstQuartile))) : '');

async function create(): Promise<string> {
  const { airportDeparture, airportArrival, departsOn } = search;
  const input = {
    airportDeparture,
    airportArrival,
    departsOn: departsOn!,
    below: Number(below.value),
    currency: currency.value,
  };
  await mutate(CreateAlertDocument, { input });
  return `We will mail you once if it drops below ${money(input.below, input.currency!)}.`;
}
</script>

<template>
  <section class="card" aria-label="Alert">
    <h2>Tell me when it drops</h2>
    <p v-if="!search.departsOn" class="muted">Choose a departure date to set an alert.</p>
    <p v-else-if="search.departsOn < isoDate(Date.now() - 86_400_000)" class="muted">That date has passed.</p>
    <p v-else-if="!currency" class="muted">Enter a currency to set an alert.</p>
    <p v-else-if="!token">
      <RouterLink :to="signInAndBack()">Sign in</RouterLink> to get a mail when this fare drops below your
      price.
    </p>
    <ActionForm v-else label="Set alert" :action="create">
      <FormField
        v-model="below"
        name="below"
        :label="`Below (${currency})`"
        type="number"
        min="0"
        step="any"
      />
    </ActionForm>
  </section>
</template>
