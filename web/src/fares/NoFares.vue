<script setup lang="ts">
import { computed } from 'vue';
import { type FareSearch, HasFaresDocument } from '../api/generated';
import { useQuery } from '../api/use-query';
import { changeSearch } from './search';
import { kindOf, tripQuery } from './trip';

const { search } = defineProps<{ search: FareSearch }>();

/** The nearest search that may have fares: any return date, or else the other kind of trip. */
const other = computed(() => ({
  roundTrip: Boolean(search.returnsOn) || !search.roundTrip,
  returnsOn: undefined,
}));
const found = useQuery(HasFaresDocument, () => ({ search: { ...search, ...other.value } }));

const subject = computed(() => {
  if (search.returnsOn) return 'this return date';
  return search.departsOn ? 'this date' : 'this route';
});
</script>

<template>
  <p>No {{ kindOf(search) }} fares have been seen for {{ subject }}.</p>
  <button
    v-if="found.data?.flightsConnection.nodes.length"
    class="quiet"
    @click="changeSearch(tripQuery(other))"
  >
    {{ search.returnsOn ? 'Show any return date' : `Show ${kindOf(other)} fares` }}
  </button>
</template>
