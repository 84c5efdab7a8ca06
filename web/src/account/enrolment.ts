import { apollo } from '../api/client';
import { FactorsDocument, type FactorsQuery } from '../api/generated';
import { userId } from '../api/session';
import { type Query, useQuery } from '../api/use-query';
import { offers } from '../features';

export const SECURITY_PAGE = '/account/security';

export type Factors = FactorsQuery['userSecondFactors'];

export function lacksRequiredFactor(factors?: Factors): boolean {
  return factors !== undefined && factors.required && !factors.totp && factors.passkeys === 0;
}

/** It has no data if the application has skipped the query. */
export function useFactors(isCacheEnough?: () => boolean): Query<FactorsQuery> {
  return useQuery(FactorsDocument, () => (offers('secondFactors') ? {} : null), isCacheEnough);
}

/** Asks the server once a session. If that fails, the page opens and shows its own errors. */
export async function mustEnrol(): Promise<boolean> {
  if (!userId.value || !offers('secondFactors')) return false;
  const result = await apollo.query({ query: FactorsDocument }).catch(() => undefined);
  return lacksRequiredFactor(result?.data?.userSecondFactors);
}

/** Asks the server again, which also brings every `useFactors` up to date. */
export async function currentFactors(): Promise<Factors | undefined> {
  if (!offers('secondFactors')) return undefined;
  const { data } = await apollo.query({ query: FactorsDocument, fetchPolicy: 'network-only' });
  return data?.userSecondFactors;
}
