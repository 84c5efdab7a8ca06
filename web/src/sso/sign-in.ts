import { extensionsOf, reasonOf } from '../api/errors';
import { backPath } from '../router';
import { requiredProviderFor } from './providers';
import { leaveFor } from './trip';

export function signInThrough(provider: string): Promise<void> {
  return leaveFor(provider, 'sign in', backPath());
}

/** Runs the action unless the address must use a provider. It asks first, so that no password is sent in vain. */
export async function unlessProviderRequired<Result>(
  email: string,
  action: () => Promise<Result>,
): Promise<Result | void> {
  const provider = await requiredProviderFor(email);
  return provider ? signInThrough(provider.id) : action().catch(followIfProviderRequired);
}

export function followIfProviderRequired(error: unknown): Promise<void> {
  if (reasonOf(error) !== 'SSO_REQUIRED') throw error;
  return signInThrough(extensionsOf(error).ssoProvider as string);
}
