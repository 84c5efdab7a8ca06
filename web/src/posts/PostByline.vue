<script setup lang="ts">
import type { PostFragment } from '../api/generated';
import { moment } from '../format';

defineProps<{ post: PostFragment }>();
</script>

<template>
  <p class="muted">
    {{
      [post.user.fullName ?? `User ${post.user.id}`, moment(post.createdAt), post.category?.name]
        .filter(Boolean)
        .join(' · ')
    }}
  </p>
</template>

<style scoped>
p {
  margin: 0;
  font-size: 0.9rem;
}
</style>
