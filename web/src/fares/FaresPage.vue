<script setup lang="ts">
import { computed, ref, shallowRef, watch, watchEffect } from 'vue';
import { useRoute, useRouter } from 'vue-router';
import { failureOf } from '../api/errors';
import { FaresDocument, type FareSearch, type FaresQuery } from '../api/generated';
import { useQuery } from '../api/use-query';
import FormField from '../components/FormField.vue';
import QueryResult from '../components/QueryResult.vue';
import { todayIn } from '../format';
import { queryParameter } from '../router';
import AirportInput from './AirportInput.vue';
import AlertForm from './AlertForm.vue';
import DateField from './DateField.vue';
import FareCalendar from './FareCalendar.vue';
import FareReport from './FareReport.vue';
import { changeSearch, openingSearch, searchInUrl } from './search';
import { tripInUrl, tripQuery } from './trip';
import TripFields from './TripFields.vue';

const route = useRoute();
const router = useRouter();
const search = computed(searchInUrl);
const notice = ref('Loading…');
const fares = useQuery(FaresDocument, () => {
  if (!search.value) return null;
  return {
    search: search.value,
    from: search.value.airportDeparture,
    hasDate: Boolean(search.value.departsOn),
  };
});

/**
 * The last answer, and its search with the kind of trip and the currency that the API chose. The calendar and the
 * alert keep to those. It stays while the next one loads, so that the page does not jump. `today` is the date
 * at the departure airport.
 */
const shown = shallowRef<{ search: FareSearch; fares: FaresQuery; today: string }>();
watch(
  () => fares.data,
  (answer) => {
    if (!answer || !search.value) return;
    const { roundTrip } = search.value;
    const currency = search.value.currency ?? answer.fareHistory.currency ?? currencySoFar(search.value);
    shown.value = {
      search: { ...search.value, currency, roundTrip: roundTrip ?? answer.fareHistory.roundTrip },
      fares: answer,
      today: todayIn(answer.airports[0].timeZone),
    };
  },
);

/** A date without fares keeps the currency that its route was shown in. */
function currencySoFar({ airportDeparture, airportArrival }: FareSearch): FareSearch['currency'] {
  const last = shown.value?.search;
  const isSameRoute = last?.airportDeparture === airportDeparture && last.airportArrival === airportArrival;
  return isSameRoute ? last.currency : undefined;
}

const trip = computed(() => ({
  roundTrip: shown.value?.search.roundTrip,
  ...tripInUrl(queryParameter('trip'), queryParameter('return')),
}));

function changeAirport(end: 'from' | 'to', code: string): void {
  changeSearch({ [end]: code, currency: undefined });
}

/** Another date must not switch the kind of trip that is being looked at. */
function changeDate(date: string | undefined, isSameEdit = false): void {
  const hasFares = Boolean(fares.data?.fareHistory.currency);
  changeSearch({ date, ...(hasFares && tripQuery(trip.value)) }, isSameEdit);
}

watchEffect(async (onCleanup) => {
  if (search.value || route.path !== '/') return;
  let isCurrent = true;
  onCleanup(() => (isCurrent = false));
  try {
    const query = await openingSearch();
    if (!query) notice.value = 'There are no fares yet. Import some with “airside flights import”.';
    else if (isCurrent) await router.replace({ query });
  } catch (error) {
    notice.value = failureOf(error).message;
  }
});
</script>

<template>
  <h1>Is now a good time to buy?</h1>
  <div class="fields" role="search">
    <AirportInput label="From" :code="queryParameter('from')" @choose="changeAirport('from', $event)" />
    <AirportInput label="To" :code="queryParameter('to')" @choose="changeAirport('to', $event)" />
    <DateField name="date" label="Departure date" :date="queryParameter('date')" @choose="changeDate" />
    <TripFields :trip />
    <FormField
      placeholder="Any"
      name="currency"
      label="Currency"
      :model-value="queryParameter('currency')"
      @change="changeSearch({ currency: $event.target.value.trim().toUpperCase() || undefined })"
    />
  </div>

  <p v-if="!search" role="status" class="muted">{{ notice }}</p>
  <QueryResult v-else-if="!shown" :of="fares" />
  <div v-else :aria-busy="fares.loading">
    <QueryResult v-if="fares.failure" :of="fares" />
    <FareReport v-else v-bind="shown" />
    <div class="columns">
      <FareCalendar v-if="!fares.failure" :search="shown.search" :today="shown.today" @choose="changeDate" />
      <AlertForm
        :search="{ ...search, ...trip, currency: search.currency ?? currencySoFar(search) }"
        :insight="fares.data?.fareInsight"
        :today="shown.today"
      />
    </div>
  </div>
</template>

<style scoped>
[aria-busy='true'] {
  opacity: 0.5;
  transition: opacity 0.2s 0.3s;
}
</style>
