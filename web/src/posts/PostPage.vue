<script setup lang="ts">
import { useRouter } from 'vue-router';
import { apollo, mutate } from '../api/client';
import { DeletePostDocument, MeDocument, OnePostDocument } from '../api/generated';
import { userId } from '../api/session';
import { useQuery } from '../api/use-query';
import ActionForm from '../components/ActionForm.vue';
import QueryResult from '../components/QueryResult.vue';
import PostByline from './PostByline.vue';

const { id } = defineProps<{ id: string }>();

const router = useRouter();
const result = useQuery(OnePostDocument, () => ({ id }));
const viewer = useQuery(MeDocument, () => (userId.value ? {} : null));

async function remove(): Promise<void> {
  if (!confirm('Delete this post for good?')) return;
  await mutate(DeletePostDocument, { id });
  await router.replace('/posts');
  apollo.cache.evict({ id: apollo.cache.identify({ __typename: 'Post', id }) });
}
</script>

<template>
  <QueryResult v-slot="{ data: { post } }" :of="result">
    <article v-if="post" class="card">
      <h1>{{ post.title }}</h1>
      <PostByline :post />
      <p class="content">{{ post.content }}</p>
      <div v-if="post.user.id === viewer.data?.me?.id" class="row">
        <RouterLink class="button" :to="{ path: '/write', query: { post: id } }">Edit</RouterLink>
        <ActionForm label="Delete" look="danger" :action="remove" />
      </div>
    </article>
    <h1 v-else>There is no such post</h1>
  </QueryResult>
</template>

<style scoped>
h1 {
  margin: 0;
}
.content {
  white-space: pre-wrap;
}
</style>
