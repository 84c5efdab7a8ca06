<script setup lang="ts">
import FormField from '../components/FormField.vue';
import DateField from './DateField.vue';
import { changeSearch } from './search';
import { type Trip, tripQuery } from './trip';

defineProps<{ trip: Trip }>();

function changeReturn(returnsOn: string | undefined, isSameEdit: boolean): void {
  changeSearch(tripQuery({ roundTrip: true, returnsOn }), isSameEdit);
}
</script>

<template>
  <FormField
    as="select"
    name="trip"
    label="Trip"
    :model-value="trip.roundTrip ? 'round' : 'one-way'"
    @update:model-value="changeSearch({ trip: $event, return: undefined })"
  >
    <option value="one-way">One way</option>
    <option value="round">Round trip</option>
  </FormField>
  <DateField
    v-if="trip.roundTrip"
    name="return"
    label="Return (optional)"
    :date="trip.returnsOn ?? ''"
    @choose="changeReturn"
  />
</template>
