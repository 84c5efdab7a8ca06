<script setup lang="ts">
import { MeDocument } from '../api/generated';
import { useQuery } from '../api/use-query';
import QueryResult from '../components/QueryResult.vue';
import { hasFlights, offers } from '../features';
import AlertsSection from './AlertsSection.vue';
import DeleteSection from './DeleteSection.vue';
import DevicesSection from './DevicesSection.vue';
import EmailSection from './EmailSection.vue';
import PasswordSection from './PasswordSection.vue';
import ProfileSection from './ProfileSection.vue';
import SecuritySection from './SecuritySection.vue';

const viewer = useQuery(MeDocument, () => ({}));
</script>

<template>
  <h1>Your account</h1>
  <QueryResult v-slot="{ data: { me } }" :of="viewer">
    <div v-if="me" class="columns">
      <ProfileSection :me />
      <EmailSection :me />
      <SecuritySection />
      <AlertsSection v-if="hasFlights" />
      <DevicesSection v-if="offers('sessions')" />
      <PasswordSection v-if="offers('changePassword')" />
      <DeleteSection />
    </div>
  </QueryResult>
</template>
