<script setup lang="ts">
import { enrolAndBack } from '../router';
import { lacksRequiredFactor, SECURITY_PAGE, useFactors } from './enrolment';

const factors = useFactors(() => true);
</script>

<template>
  <p
    v-if="lacksRequiredFactor(factors.data?.userSecondFactors) && $route.path !== SECURITY_PAGE"
    class="card"
  >
    Your account needs a second factor before you can use it.
    <RouterLink :to="enrolAndBack()">Set one up</RouterLink>
  </p>
</template>
