<script setup lang="ts">
import type { ListedUserFragment } from './generated';

defineProps<{ user: ListedUserFragment }>();
</script>

<template>
  <small class="actions">
    <span v-if="user.fullName" class="muted">{{ user.fullName }}</span>
    <strong v-if="user.role === 'ADMIN'">Admin</strong>
    <span v-if="user.disabledAt" class="bad">Disabled</span>
    <span v-if="user.lockedAt" class="bad">Locked</span>
    <span v-if="!user.confirmedAt" class="caution">Not confirmed</span>
  </small>
</template>
