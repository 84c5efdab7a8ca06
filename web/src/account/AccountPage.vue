<script setup lang="ts">
import { MeDocument } from '../api/generated';
import { useQuery } from '../api/use-query';
import QueryResult from '../components/QueryResult.vue';
import { hasFlights } from '../features';
import AlertsSection from './AlertsSection.vue';
import DeleteSection from './DeleteSection.vue';
import DevicesSection from './DevicesSection.vue';
import EmailSection from './EmailSection.vue';
import PasswordSection from './PasswordSection.vue';
import ProfileSection from './ProfileSection.vue';

const viewer = useQuery(MeDocument, () => ({}));
</script>

<template>
  <h1>Your account</h1>
  <QueryResult v-slot="{ data: { me } }" :of="viewer">
    <div v-if="me" class="columns">
      <ProfileSection :me />
      <EmailSection :me />
      <AlertsSection v-if="hasFlights" />
      <DevicesSection />
      <PasswordSection />
      <DeleteSection />
    </div>
  </QueryResult>
</template>
