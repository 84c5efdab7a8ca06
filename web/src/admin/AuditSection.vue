<script setup lang="ts">
import { reactive, watch } from 'vue';
import { useQuery } from '../api/use-query';
import FormField from '../components/FormField.vue';
import QueryResult from '../components/QueryResult.vue';
import AuditTable from './AuditTable.vue';
import { AuditAction, AuditTrailDocument } from './generated';
import PageButtons from './PageButtons.vue';
import { useCursors } from './use-cursors';

const { userId } = defineProps<{ userId?: number }>();

const filters = reactive({ from: '', to: '', action: '', userId: '' });
watch(
  () => userId,
  () => (filters.userId = String(userId ?? '')),
  { immediate: true },
);

const cursors = useCursors(() => filters);
const events = useQuery(AuditTrailDocument, () => ({
  from: instantOf(filters.from),
  to: instantOf(filters.to),
  action: (filters.action as AuditAction) || undefined,
  // Other kinds of account have ids of their own.
  ...(filters.userId && { kind: 'user', accountId: Number(filters.userId) }),
  after: cursors.value.at(-1),
}));

/** The fields hold the reader's local time, as the table shows it. */
function instantOf(localTime: string): string | undefined {
  const instant = Date.parse(localTime);
  return Number.isNaN(instant) ? undefined : new Date(instant).toISOString();
}
</script>

<template>
  <section class="card" aria-label="Audit trail">
    <h2>Audit trail</h2>
    <div class="columns">
      <FormField v-model="filters.from" name="from" label="From" type="datetime-local" />
      <FormField v-model="filters.to" name="to" label="To" type="datetime-local" />
      <FormField v-model="filters.action" name="action" label="Action" as="select">
        <option value="">All</option>
        <option v-for="action in AuditAction" :key="action">{{ action }}</option>
      </FormField>
      <FormField v-model="filters.userId" name="accountId" label="User id" type="number" min="1" />
    </div>
    <QueryResult v-slot="{ data: { auditEvents } }" :of="events">
      <AuditTable v-if="auditEvents.nodes.length > 0" :events="auditEvents.nodes" />
      <p v-else class="muted">No events match.</p>
    </QueryResult>
    <PageButtons v-model="cursors" :page-info="events.data?.auditEvents.pageInfo" />
  </section>
</template>
