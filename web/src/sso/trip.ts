/** The browser's trip to a provider. `ReturnPage.vue` is its end. */
import { ref } from 'vue';
import { apollo } from '../api/client';
import { BeginSsoDocument } from '../api/generated';
import { userId } from '../api/session';

export const RETURN_PAGE = '/sign-in/return';

const STORAGE_KEY = 'airside-sso';

export interface Trip {
  purpose: 'sign in' | 'link' | 'prove';
  /** The page to end at. */
  back: string;
  verifier: string;
}

/** What the page at the end of a trip says about it. */
export const tripNotice = ref('');

/** Resolves as the browser starts to leave, so that no form is still busy if Back or Stop keeps this page. */
export async function leaveFor(provider: string, purpose: Trip['purpose'], back: string): Promise<void> {
  // With the cookie, a sign-in would link the identity to whoever was signed in before.
  const hidesSession = purpose === 'sign in' && userId.value !== null;
  const { data } = await apollo.mutate({
    mutation: BeginSsoDocument,
    variables: { provider, redirectUrl: location.origin + RETURN_PAGE },
    context: hidesSession ? { credentials: 'omit' } : {},
  });
  const { url, verifier } = data!.userSsoBegin!;
  const trip: Trip = { purpose, back, verifier };
  sessionStorage.setItem(STORAGE_KEY, JSON.stringify(trip));
  location.assign(url);
}

/** The trip that this tab began, if any. It is given only once. */
export function takeTrip(): Trip | undefined {
  const stored = sessionStorage.getItem(STORAGE_KEY);
  sessionStorage.removeItem(STORAGE_KEY);
  return stored ? (JSON.parse(stored) as Trip) : undefined;
}
