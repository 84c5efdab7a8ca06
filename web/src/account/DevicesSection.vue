<script setup lang="ts">
import { mutate } from '../api/client';
import { DevicesDocument, RevokeDeviceDocument } from '../api/generated';
import { useQuery } from '../api/use-query';
import ActionForm from '../components/ActionForm.vue';
import QueryResult from '../components/QueryResult.vue';
import { offers } from '../features';
import { moment } from '../format';

const devices = useQuery(DevicesDocument, () => ({}));
const revoke = (client: string): Promise<unknown> =>
  mutate(RevokeDeviceDocument, { client }, [DevicesDocument]);
</script>

<template>
  <section class="card" aria-label="Devices">
    <h2>Devices</h2>
    <QueryResult v-slot="{ data }" :of="devices">
      <ul class="rows">
        <li v-for="device in data.userSessions" :key="device.client" class="row">
          <span class="spacer">
            {{ moment(device.lastUsedAt) }} {{ device.ip && `from ${device.ip}` }}<br />
            <small class="muted">{{ device.userAgent ?? 'Unknown device' }}</small>
          </span>
          <strong v-if="device.current">This&nbsp;one</strong>
          <ActionForm
            v-else-if="offers('revokeSessions')"
            label="Revoke"
            look="quiet"
            :action="() => revoke(device.client)"
          />
        </li>
      </ul>
    </QueryResult>
  </section>
</template>
