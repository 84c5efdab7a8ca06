<script setup lang="ts">
import { resendConfirmation } from '../account/resend-confirmation';
import { MeDocument } from '../api/generated';
import { useQuery } from '../api/use-query';
import ActionForm from '../components/ActionForm.vue';
import QueryResult from '../components/QueryResult.vue';

const viewer = useQuery(MeDocument, () => ({}));
</script>

<template>
  <QueryResult v-slot="{ data: { me } }" :of="viewer">
    <ActionForm
      v-if="me"
      label="Send the link again"
      look="quiet"
      :action="() => resendConfirmation(me.email!)"
    >
      <p>Follow the link that we mailed to {{ me.email }}, and then try again.</p>
    </ActionForm>
  </QueryResult>
</template>
