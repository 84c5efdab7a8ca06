<script setup lang="ts">
import { computed } from 'vue';
import { HasPasswordDocument, MeDocument } from '../api/generated';
import { useQuery } from '../api/use-query';
import QueryResult from '../components/QueryResult.vue';
import { hasFlights, offers } from '../features';
import { useRequiredProvider } from '../sso/providers';
import AlertsSection from './AlertsSection.vue';
import DeleteSection from './DeleteSection.vue';
import DevicesSection from './DevicesSection.vue';
import EmailSection from './EmailSection.vue';
import PasswordSection from './PasswordSection.vue';
import ProfileSection from './ProfileSection.vue';
import SecuritySection from './SecuritySection.vue';

const viewer = useQuery(MeDocument, () => ({}));
const password = useQuery(HasPasswordDocument, () => (offers('hasPassword') ? {} : null));
const required = useRequiredProvider(() => viewer.data?.me?.email ?? '');

// If the server does not say, the fields are shown. It ignores them for an account that has no password.
const hasPassword = computed(() => !required.value && (password.data?.userHasPassword ?? true));
const maySetPassword = computed(() => offers('login') && !required.value);
const isLoading = computed(() => password.loading && !password.data);
</script>

<template>
  <h1>Your account</h1>
  <QueryResult v-slot="{ data: { me } }" :of="viewer">
    <div v-if="me && !isLoading" class="columns">
      <ProfileSection :me />
      <EmailSection :me :has-password :managed-by="required?.name" />
      <SecuritySection />
      <AlertsSection v-if="hasFlights" />
      <DevicesSection v-if="offers('sessions')" />
      <PasswordSection
        v-if="offers('changePassword') && (hasPassword || maySetPassword)"
        :has-password
        @changed="password.retry"
      />
      <DeleteSection :has-password />
    </div>
  </QueryResult>
</template>
