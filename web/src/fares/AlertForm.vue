<script setup lang="ts">
import { ref, watchEffect } from 'vue';
import { mutate } from '../api/client';
import { CreateAlertDocument, type FareSearch } from '../api/generated';
import { userId } from '../api/session';
import ActionForm from '../components/ActionForm.vue';
import FormField from '../components/FormField.vue';
import { money } from '../format';
import { signInAndBack } from '../router';
import type { Insight } from './answers';
import { describeSearch, kindOf } from './trip';
import TripFields from './TripFields.vue';

const { search, insight } = defineProps<{ search: FareSearch; insight?: Insight | null; today: string }>();

const below = ref('');
watchEffect(() => {
  below.value = insight ? String(Math.floor(Math.min(insight.current, insight.firstQuartile))) : '';
});

async function create(): Promise<string> {
  const { airportDeparture, airportArrival, departsOn, roundTrip, returnsOn, currency } = search;
  const input = {
    airportDeparture,
    airportArrival,
    departsOn: departsOn!,
    roundTrip,
    returnsOn,
    below: Number(below.value),
    currency,
  };
  await mutate(CreateAlertDocument, { input });
  return `We will mail you once if the ${kindOf(input)} fare drops below ${money(input.below, currency!)}.`;
}
</script>

<template>
  <section class="card" aria-label="Alert">
    <h2>Tell me if it drops</h2>
    <p v-if="!search.departsOn" class="muted">Choose a departure date to set an alert.</p>
    <p v-else-if="search.departsOn < today" class="muted">That date has passed.</p>
    <p v-else-if="!search.currency" class="muted">Enter a currency to set an alert.</p>
    <p v-else-if="!userId">
      <RouterLink :to="signInAndBack()">Sign in</RouterLink> to get a mail if this {{ kindOf(search) }} fare
      drops below your price.
    </p>
    <template v-else>
      <p class="muted">{{ describeSearch(search) }}</p>
      <div class="fields"><TripFields :trip="search" /></div>
      <!-- The key clears the message about the previous search. -->
      <ActionForm :key="JSON.stringify(search)" label="Set alert" :action="create">
        <FormField
          v-model="below"
          name="below"
          :label="`Below (${search.currency})`"
          type="number"
          min="0"
          step="any"
        />
      </ActionForm>
    </template>
  </section>
</template>

<style scoped>
h2 + p {
  margin: -0.25rem 0 0.5rem;
}
</style>
