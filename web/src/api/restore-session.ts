import { askWhoIsSignedIn, checkSession, mutate } from './client';
import { RefreshSessionDocument } from './generated';

/** Where release 0.1.0 kept the session's token. */
const TOKEN_KEY = 'airside-token';

/** Resolves when pages may be shown. It never fails: the next page load tries again. */
export async function restoreSession(): Promise<void> {
  if (localStorage.getItem(TOKEN_KEY)) await inOneTabAtATime(moveTokenToCookie).catch(() => undefined);
  // The stored id may be out of date: a browser can empty its storage, and another origin can replace the cookie.
  else checkSession().catch(() => undefined);
}

async function moveTokenToCookie(): Promise<void> {
  // Another tab may have been first.
  const token = localStorage.getItem(TOKEN_KEY);
  const owner = token && (await askWhoIsSignedIn({ authorization: `Bearer ${token}` }));
  await checkSession();
  localStorage.removeItem(TOKEN_KEY);
  // Scripts could read that token, so it is replaced.
  if (owner) await mutate(RefreshSessionDocument, {});
}

async function inOneTabAtATime(work: () => Promise<void>): Promise<void> {
  // Plain http has no locks.
  await (isSecureContext ? navigator.locks.request(TOKEN_KEY, work) : work());
}
