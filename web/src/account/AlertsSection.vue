<script setup lang="ts">
import type { RouteLocationRaw } from 'vue-router';
import { mutate } from '../api/client';
import { AlertsDocument, type AlertsQuery, DeleteAlertDocument } from '../api/generated';
import { useQuery } from '../api/use-query';
import ActionForm from '../components/ActionForm.vue';
import QueryResult from '../components/QueryResult.vue';
import { describeSearch, tripQuery } from '../fares/trip';
import { moment, money } from '../format';

const alerts = useQuery(AlertsDocument, () => ({}));
const remove = (id: string): Promise<unknown> => mutate(DeleteAlertDocument, { id }, [AlertsDocument]);

function faresOf(alert: AlertsQuery['fareAlerts'][number]): RouteLocationRaw {
  const { airportDeparture: from, airportArrival: to, departsOn: date, currency } = alert;
  return { path: '/', query: { from, to, date, currency, ...tripQuery(alert) } };
}
</script>

<template>
  <section class="card" aria-label="Alerts">
    <h2>Alerts</h2>
    <QueryResult v-slot="{ data }" :of="alerts">
      <ul v-if="data.fareAlerts.length > 0" class="rows">
        <li v-for="alert in data.fareAlerts" :key="alert.id" class="row">
          <span class="spacer">
            <RouterLink :to="faresOf(alert)">{{ describeSearch(alert) }}</RouterLink>
            below {{ money(alert.below, alert.currency) }}<br />
            <small class="muted">{{
              alert.triggeredAt ? `Mailed ${moment(alert.triggeredAt)}` : 'Watching'
            }}</small>
          </span>
          <ActionForm label="Remove" look="quiet" :action="() => remove(alert.id)" />
        </li>
      </ul>
      <p v-else class="muted">None yet. Set one under a fare’s chart.</p>
    </QueryResult>
  </section>
</template>
