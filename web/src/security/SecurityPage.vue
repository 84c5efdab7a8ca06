<script setup lang="ts">
import { computed } from 'vue';
import { lacksRequiredFactor, useFactors } from '../account/enrolment';
import { hasApiKeys, hasExport, hasIdentities, hasPasskeys, hasTotp } from '../account/security-features';
import QueryResult from '../components/QueryResult.vue';
import { offers } from '../features';
import { backPath, queryParameter } from '../router';
import ApiKeysSection from './ApiKeysSection.vue';
import ExportSection from './ExportSection.vue';
import IdentitiesSection from './IdentitiesSection.vue';
import PasskeysSection from './PasskeysSection.vue';
import TotpSection from './TotpSection.vue';

const summary = useFactors();
const factors = computed(() => summary.data?.userSecondFactors);
const isEnrolling = computed(() => lacksRequiredFactor(factors.value));
</script>

<template>
  <h1>Security</h1>
  <QueryResult :of="summary" />
  <template v-if="factors || !offers('secondFactors')">
    <p v-if="isEnrolling" class="card caution">
      Your account needs a second factor before you can use it. Set one up here.
    </p>
    <p v-else-if="queryParameter('back')" class="card">
      Your account is ready. <RouterLink :to="backPath()">Continue</RouterLink>
    </p>
    <div class="columns">
      <TotpSection v-if="hasTotp && factors" :factors />
      <PasskeysSection v-if="hasPasskeys" :is-enrolling />
      <IdentitiesSection v-if="hasIdentities && !isEnrolling" />
      <ApiKeysSection v-if="hasApiKeys && !isEnrolling" />
      <ExportSection v-if="hasExport && !isEnrolling" />
    </div>
  </template>
</template>
