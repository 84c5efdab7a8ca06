<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import { CalendarDocument, type FareSearch, RoutesFromDocument } from '../api/generated';
import { useQuery } from '../api/use-query';
import QueryResult from '../components/QueryResult.vue';
import { day, isoDate, money } from '../format';
import { describeTrip, kindOf } from './trip';

const { search, today } = defineProps<{ search: FareSearch; today: string }>();
defineEmits<{ choose: [date: string] }>();

const routes = useQuery(RoutesFromDocument, () => ({ from: search.airportDeparture }));

/** The chosen date, or else the nearest to today that the route has fares for. */
const anchor = computed(() => {
  const route = routes.data?.fareRoutes.find(({ arrival }) => arrival.code === search.airportArrival);
  return search.departsOn ?? (route ? [route.firstDeparture, today, route.lastDeparture].sort()[1] : today);
});
const monthsMoved = ref(0);
watch(anchor, () => (monthsMoved.value = 0));

const dates = computed(() => {
  const [year, month] = anchor.value.split('-').map(Number);
  const at = (date: number, months = 0): number =>
    Date.UTC(year, month - 1 + monthsMoved.value + months, date);
  return Number.isNaN(at(1))
    ? [isoDate()]
    : Array.from({ length: new Date(at(0, 1)).getUTCDate() }, (_, index) => isoDate(at(index + 1)));
});
const calendar = useQuery(CalendarDocument, () => ({
  search: { ...search, departsOn: undefined },
  from: dates.value[0],
  to: dates.value.at(-1)!,
}));
const fares = computed(() => new Map(calendar.data?.fareCalendar.map((fare) => [fare.departsOn, fare])));
const cheapest = computed(() =>
  [...fares.value.values()]
    .filter(({ departsOn }) => departsOn >= today)
    .map(({ low }) => low)
    .sort((a, b) => a - b)
    .slice(0, 3),
);

// 1 January 2024 was a Monday.
const WEEKDAYS = [1, 2, 3, 4, 5, 6, 7].map((date) => day(Date.UTC(2024, 0, date), { weekday: 'short' }));
const blanks = computed(() => (new Date(dates.value[0]).getUTCDay() + 6) % 7);
</script>

<template>
  <section class="card" aria-label="Cheapest days">
    <div class="row">
      <h2 class="spacer">Cheapest days in {{ day(dates[0], { month: 'short', year: 'numeric' }) }}</h2>
      <button class="quiet" aria-label="Previous month" @click="monthsMoved--">←</button>
      <button class="quiet" aria-label="Next month" @click="monthsMoved++">→</button>
    </div>
    <p class="muted trip">Lowest fares, {{ describeTrip(search) }}</p>
    <QueryResult :of="calendar">
      <div v-if="fares.size > 0" class="month">
        <span v-for="weekday in WEEKDAYS" :key="weekday" class="muted">{{ weekday }}</span>
        <span v-for="blank in blanks" :key="blank" />
        <template v-for="(date, index) in dates" :key="date">
          <button
            v-if="fares.has(date)"
            :class="date < today ? 'passed' : { cheapest: cheapest.includes(fares.get(date)!.low) }"
            :aria-pressed="date === search.departsOn"
            @click="$emit('choose', date)"
          >
            {{ index + 1 }} <strong>{{ money(fares.get(date)!.low, fares.get(date)!.currency, 0) }}</strong>
          </button>
          <span v-else class="muted">{{ index + 1 }}</span>
        </template>
      </div>
      <p v-else class="muted">No {{ kindOf(search) }} fares are on offer for this month.</p>
    </QueryResult>
  </section>
</template>

<style scoped>
.row button {
  min-width: 1.75rem;
}
.row h2 {
  margin: 0;
}
.trip {
  margin: 0 0 0.5rem;
}
.month {
  display: grid;
  grid-template-columns: repeat(7, minmax(0, 1fr));
  gap: 3px;
  font-size: 0.8rem;
  text-align: center;
}
.month > * {
  padding: 0.3rem 0;
}
.month button {
  color: var(--text);
  background: var(--page);
}
.month strong {
  display: block;
}
.month .passed {
  color: var(--muted);
  background: none;
}
.month .passed strong {
  font-weight: normal;
}
.month .cheapest {
  color: var(--card);
  background: var(--good);
}
.month [aria-pressed='true'] {
  box-shadow: 0 0 0 2px var(--accent);
}
</style>
