import { computed, type ComputedRef, watch } from 'vue';
import { apollo } from '../api/client';
import { ProvidersDocument, type ProvidersQuery, type ProvidersQueryVariables } from '../api/generated';
import { sessionChanges } from '../api/session';
import { type Query, useQuery } from '../api/use-query';
import { offers } from '../features';

export type Provider = ProvidersQuery['ssoProviders'][number];

/** It has no data, and asks for none, if the server has no provider or does not list them. */
export function useProviders(): Query<ProvidersQuery> {
  return useAnswer(() => (offers('ssoProviders') ? {} : null));
}

export async function allProviders(): Promise<Provider[]> {
  return ask(offers('ssoProviders') ? {} : null);
}

/** The provider that is the only way in for an address, if there is one. */
export async function requiredProviderFor(email: string): Promise<Provider | undefined> {
  const providers = await ask(questionAbout(email));
  return providers.find(({ required }) => required);
}

/** The same, for an address that may be changing as it is typed. */
export function useRequiredProvider(emailOf: () => string): ComputedRef<Provider | undefined> {
  const all = useProviders();
  const isAnyRequired = (): boolean => all.data?.ssoProviders.some(({ required }) => required) ?? false;
  const own = useAnswer(() => (isAnyRequired() ? questionAbout(emailOf()) : null));
  return computed(() => own.data?.ssoProviders.find(({ required }) => required));
}

/** Only the domain counts, so one cached answer serves all its addresses. */
function questionAbout(email: string): ProvidersQueryVariables | null {
  const domain = /@([^@]+\.[^@]+)$/.exec(email.trim())?.[1];
  return domain && offers('ssoProviders') ? { email: `anyone@${domain}` } : null;
}

function useAnswer(variablesOf: () => ProvidersQueryVariables | null): Query<ProvidersQuery> {
  const query = useQuery(ProvidersDocument, variablesOf, () => true);
  // The sign-in page outlives the emptying of the cache, as when a stored session turns out to have ended.
  watch(sessionChanges, query.retry);
  return query;
}

async function ask(variables: ProvidersQueryVariables | null): Promise<Provider[]> {
  if (!variables) return [];
  const { data } = await apollo.query({ query: ProvidersDocument, variables });
  return data?.ssoProviders ?? [];
}
