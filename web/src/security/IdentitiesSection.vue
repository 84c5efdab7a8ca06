<script setup lang="ts">
import { computed, ref } from 'vue';
import { SECURITY_PAGE } from '../account/enrolment';
import { mutate } from '../api/client';
import { MeDocument } from '../api/generated';
import { useQuery } from '../api/use-query';
import QueryResult from '../components/QueryResult.vue';
import { offers } from '../features';
import { moment } from '../format';
import { useProviders, useRequiredProvider } from '../sso/providers';
import { leaveFor, tripNotice } from '../sso/trip';
import { IdentitiesDocument, UnlinkIdentityDocument } from './generated';
import SensitiveForm from './SensitiveForm.vue';

const identities = useQuery(IdentitiesDocument, () => ({}));
const providers = useProviders();
const viewer = useQuery(
  MeDocument,
  () => ({}),
  () => true,
);
const required = useRequiredProvider(() => viewer.data?.me?.email ?? '');
// It is shown here, because unlinking takes its own form away.
const outcome = ref('');

const linkable = computed(() => {
  const linked = identities.data?.userSsoIdentities.map(({ providerId }) => providerId) ?? [];
  const allowed = required.value ? [required.value] : (providers.data?.ssoProviders ?? []);
  return allowed.filter(({ id }) => !linked.includes(id));
});

async function unlink(id: string): Promise<void> {
  outcome.value = '';
  await mutate(UnlinkIdentityDocument, { id }, [IdentitiesDocument]);
  tripNotice.value = '';
  outcome.value = 'The provider is unlinked.';
}
</script>

<template>
  <section class="card stack" aria-label="Single sign-on">
    <h2>Single sign-on</h2>
    <p v-if="required">Your address signs in with {{ required.name }} only.</p>
    <p v-else>A provider that you link can sign you in to this account.</p>
    <QueryResult v-slot="{ data }" :of="identities">
      <ul v-if="data.userSsoIdentities.length > 0" class="rows">
        <li v-for="identity in data.userSsoIdentities" :key="identity.id">
          <strong>{{ identity.providerName ?? `${identity.providerId} (no longer offered)` }}</strong>
          <div>{{ identity.email }}</div>
          <small class="muted">
            Linked {{ moment(identity.createdAt) }} · Last used {{ moment(identity.lastUsedAt) }}
          </small>
          <SensitiveForm
            v-if="offers('ssoUnlink')"
            label="Unlink"
            look="quiet"
            :question="`Unlink ${identity.providerName ?? identity.providerId}? Other devices that signed in with it are signed out.`"
            :action="() => unlink(identity.id)"
          />
        </li>
      </ul>
      <SensitiveForm
        v-for="{ id, name } in linkable"
        :key="id"
        class="wrapping"
        :label="`Link ${name}`"
        look="outlined"
        :action="() => leaveFor(id, 'link', SECURITY_PAGE)"
      />
    </QueryResult>
    <QueryResult :of="providers" />
    <p role="status" class="good">{{ outcome }}</p>
  </section>
</template>
