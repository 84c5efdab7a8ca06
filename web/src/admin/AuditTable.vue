<script setup lang="ts">
import { moment } from '../format';
import AccountName from './AccountName.vue';
import type { AuditTrailQuery } from './generated';

defineProps<{ events: AuditTrailQuery['auditEvents']['nodes'] }>();
</script>

<template>
  <div class="scroller" role="group" aria-label="Events" tabindex="0">
    <table>
      <thead>
        <tr>
          <th v-for="heading in ['Time', 'Action', 'Account', 'By', 'IP address', 'Detail']" :key="heading">
            {{ heading }}
          </th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="event in events" :key="event.id">
          <td>{{ moment(event.at) }}</td>
          <td>{{ event.action }}</td>
          <td><AccountName v-if="event.accountId" :id="event.accountId" :kind="event.kind" /></td>
          <td class="actor">
            <AccountName v-if="event.actorId" :id="event.actorId" :kind="event.actorKind ?? 'user'" />
            <template v-if="event.scimProvider">{{ event.scimProvider }} (SCIM)</template>
            <small v-if="event.apiKeyName">with the key “{{ event.apiKeyName }}”</small>
          </td>
          <td>{{ event.ip }}</td>
          <td class="detail">{{ event.detail }}</td>
        </tr>
      </tbody>
    </table>
  </div>
</template>

<style scoped>
.scroller {
  overflow-x: auto;
}
table {
  width: 100%;
  border-collapse: collapse;
  font-size: 0.9rem;
}
th,
td {
  padding: 0.35rem 1rem 0.35rem 0;
  border-bottom: 1px solid var(--line);
  text-align: left;
  vertical-align: top;
  white-space: nowrap;
}
small {
  display: block;
  white-space: normal;
}
.detail {
  min-width: 14rem;
  white-space: normal;
}
/* On a phone, an event is a few lines of text. */
@media (max-width: 40rem) {
  thead,
  td:empty {
    display: none;
  }
  tr {
    display: flex;
    flex-wrap: wrap;
    gap: 0 0.75rem;
    padding: 0.5rem 0;
    border-top: 1px solid var(--line);
  }
  td {
    padding: 0;
    border: 0;
  }
  td:first-child {
    width: 100%;
    color: var(--muted);
  }
  .actor::before {
    content: 'by ';
  }
  .detail {
    min-width: 0;
  }
}
</style>
