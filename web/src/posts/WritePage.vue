<script setup lang="ts">
import { onUnmounted, reactive, watch } from 'vue';
import { useRouter } from 'vue-router';
import { mutate } from '../api/client';
import {
  CategoriesDocument,
  CreatePostDocument,
  OnePostDocument,
  UpdatePostDocument,
} from '../api/generated';
import { userId } from '../api/session';
import { useQuery } from '../api/use-query';
import ActionForm from '../components/ActionForm.vue';
import FormField from '../components/FormField.vue';
import QueryResult from '../components/QueryResult.vue';
import { queryParameter } from '../router';

const router = useRouter();
const id = queryParameter('post');

// A session that ends must not cost the text: it waits here while its author signs in again.
const author = userId.value;
const draftKey = `airside-draft-${author}-${id}`;
const draft = sessionStorage.getItem(draftKey);
sessionStorage.removeItem(draftKey);
const form = reactive<{ title: string; content: string; categoryId: string }>(
  draft ? JSON.parse(draft) : { title: '', content: '', categoryId: '' },
);
onUnmounted(() => {
  const isInterrupted = author && userId.value !== author;
  if (isInterrupted && (form.title || form.content)) sessionStorage.setItem(draftKey, JSON.stringify(form));
});

const categories = useQuery(CategoriesDocument, () => ({}));
const original = useQuery(OnePostDocument, () => (id && !draft ? { id } : null));
watch(
  () => original.data?.post,
  (post) =>
    post &&
    Object.assign(form, { title: post.title, content: post.content, categoryId: post.category?.id ?? '' }),
);

async function save(): Promise<void> {
  const input = { ...form, categoryId: form.categoryId || null };
  const saved = id
    ? (await mutate(UpdatePostDocument, { input: { ...input, id } })).postUpdate
    : (await mutate(CreatePostDocument, { input })).postCreate;
  await router.replace(`/posts/${saved!.post.id}`);
}
</script>

<template>
  <h1>{{ id ? 'Edit post' : 'Write a post' }}</h1>
  <QueryResult v-if="original.loading || original.failure" :of="original" />
  <ActionForm v-else class="card" :label="id ? 'Save' : 'Publish'" :action="save">
    <FormField v-model="form.title" name="title" label="Title" />
    <FormField v-model="form.categoryId" name="categoryId" label="Category" as="select">
      <option value="">None</option>
      <option
        v-for="category in categories.data?.categories"
        :key="category.id"
        :value="category.id"
        :selected="category.id === form.categoryId"
      >
        {{ category.name }}
      </option>
    </FormField>
    <FormField v-model="form.content" name="content" label="Content" as="textarea" rows="10" />
  </ActionForm>
</template>
