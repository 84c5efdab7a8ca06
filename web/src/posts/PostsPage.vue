<script setup lang="ts">
import { useRoute, useRouter } from 'vue-router';
import { CategoriesDocument, PostsDocument } from '../api/generated';
import { useQuery } from '../api/use-query';
import ActionForm from '../components/ActionForm.vue';
import FormField from '../components/FormField.vue';
import QueryResult from '../components/QueryResult.vue';
import { queryParameter } from '../router';
import PostByline from './PostByline.vue';

const [route, router] = [useRoute(), useRouter()];
const categories = useQuery(CategoriesDocument, () => ({}));
const posts = useQuery(
  PostsDocument,
  () => ({
    search: queryParameter('search') || undefined,
    categoryId: queryParameter('category') || undefined,
  }),
  // After the back button, the list is as long as it was left.
  () => Boolean(history.state?.forward),
);

function filter(name: string, { target }: Event): void {
  void router.push({ query: { ...route.query, [name]: (target as HTMLInputElement).value || undefined } });
}
</script>

<template>
  <div class="row">
    <h1 class="spacer">Posts</h1>
    <RouterLink class="button" to="/write">Write a post</RouterLink>
  </div>
  <div class="fields" role="search">
    <FormField
      name="search"
      label="Search"
      type="search"
      :model-value="queryParameter('search')"
      @change="filter('search', $event)"
    />
    <FormField
      name="category"
      label="Category"
      as="select"
      :model-value="queryParameter('category')"
      @change="filter('category', $event)"
    >
      <option value="">All</option>
      <option
        v-for="{ id, name } in categories.data?.categories"
        :key="id"
        :value="id"
        :selected="id === queryParameter('category')"
      >
        {{ name }}
      </option>
    </FormField>
  </div>
  <QueryResult
    v-slot="{
      data: {
        postsConnection: { edges, pageInfo },
      },
    }"
    :of="posts"
  >
    <article v-for="{ node: post } in edges" :key="post.id" class="card">
      <h2>
        <RouterLink :to="`/posts/${post.id}`">{{ post.title }}</RouterLink>
      </h2>
      <PostByline :post />
      <p class="excerpt">{{ post.content }}</p>
    </article>
    <p v-if="edges.length === 0" class="muted">No posts found.</p>
    <ActionForm
      v-if="pageInfo.hasNextPage"
      label="Load more"
      :action="() => posts.fetchMore({ after: pageInfo.endCursor })"
    />
  </QueryResult>
</template>

<style scoped>
h2 {
  margin: 0;
}
.excerpt {
  display: -webkit-box;
  -webkit-box-orient: vertical;
  -webkit-line-clamp: 2;
  overflow: hidden;
  margin: 0.5rem 0 0;
}
</style>
