<script setup lang="ts">
import { moment } from '../format';
import type { AuditTrailQuery } from './generated';
import UserLink from './UserLink.vue';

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
        <tr v-for="{ id, at, action, kind, accountId, actorId, ip, detail } in events" :key="id">
          <td>{{ moment(at) }}</td>
          <td>{{ action }}</td>
          <td>
            <UserLink v-if="accountId && kind === 'user'" :id="accountId">user {{ accountId }}</UserLink>
            <template v-else-if="accountId">{{ kind }} {{ accountId }}</template>
          </td>
          <td class="actor">
            <UserLink v-if="actorId" :id="actorId">user {{ actorId }}</UserLink>
          </td>
          <td>{{ ip }}</td>
          <td class="detail">{{ detail }}</td>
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
