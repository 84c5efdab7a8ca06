<script setup lang="ts">
import { mutate } from '../api/client';
import { AlertsDocument, DeleteAlertDocument } from '../api/generated';
import { useQuery } from '../api/use-query';
import ActionForm from '../components/ActionForm.vue';
import QueryResult from '../components/QueryResult.vue';
import { day, moment, money } from '../format';

const alerts = useQuery(AlertsDocument, () => ({}));
const remove = (id: string): Promise<unknown> => mutate(DeleteAlertDocument, { id }, [AlertsDocument]);
</script>

<template>
  <section class="card" aria-label="Alerts">
    <h2>Alerts</h2>
    <QueryResult v-slot="{ data }" :of="alerts">
      <ul v-if="data.fareAlerts.length > 0" class="rows">
        <li
          v-for="{
            id,
            airportDeparture: from,
            airportArrival: to,
            departsOn: date,
            ...alert
          } in data.fareAlerts"
          :key="id"
          class="row"
        >
          <span class="spacer">
            <RouterLink :to="{ path: '/', query: { from, to, date } }"
              >{{ from }} to {{ to }}, {{ day(date) }}</RouterLink
            >
            below {{ money(alert.below, alert.currency) }}<br />
            <small class="muted">{{
              alert.triggeredAt ? `Mailed ${moment(alert.triggeredAt)}` : 'Watching'
            }}</small>
          </span>
          <ActionForm label="Remove" look="quiet" :action="() => remove(id)" />
        </li>
      </ul>
      <p v-else class="muted">None yet. Set one under a fare’s chart.</p>
    </QueryResult>
  </section>
</template>
