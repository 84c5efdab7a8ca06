import { isIP } from 'node:net';

/** The domain that passkeys belong to, and the origins of the pages that may use them. */
export interface RelyingParty {
  id: string;
  origins: string[];
}

interface Given {
  NODE_ENV: string;
  PORT: number;
  PUBLIC_URL?: string;
  CORS_ORIGINS: string[];
  AUTH_PASSKEY_DOMAIN?: string;
}

/** Null if no page could use a passkey. Browsers do not take an IP address as the domain. */
export function relyingPartyOf(given: Given): RelyingParty | null {
  const own = ownUrlOf(given);
  const id = given.AUTH_PASSKEY_DOMAIN ?? own?.hostname;
  if (!id || isAddress(id)) return null;

  const candidates = own ? [own.origin, ...given.CORS_ORIGINS] : given.CORS_ORIGINS;
  const origins = candidates.filter((origin) => isWithin(new URL(origin).hostname, id));
  return origins.length > 0 ? { id, origins } : null;
}

function ownUrlOf({ PUBLIC_URL, NODE_ENV, PORT }: Given): URL | null {
  if (PUBLIC_URL) return new URL(PUBLIC_URL);
  return NODE_ENV === 'production' ? null : new URL(`http://localhost:${PORT}`);
}

function isAddress(host: string): boolean {
  // A URL has an IPv6 address in brackets.
  return host.startsWith('[') || isIP(host) !== 0;
}

function isWithin(host: string, domain: string): boolean {
  return host === domain || host.endsWith(`.${domain}`);
}
