import type { JSONWebKeySet } from 'jose';
import { compactVerify, createLocalJWKSet, decodeProtectedHeader, errors } from 'jose';
import { ProviderFailure } from '../flows/protocol.js';
import type { ProviderFetch } from './provider-fetch.js';
import { withoutQuery } from './provider-fetch.js';

/** For so long, a key that the provider has withdrawn may still be accepted. */
const LIFETIME_MS = 10 * 60_000;
const ALGORITHMS = [
  ...['RS256', 'RS384', 'RS512', 'PS256', 'PS384', 'PS512'],
  ...['ES256', 'ES384', 'ES512', 'EdDSA', 'Ed25519'],
];

type KeySet = ReturnType<typeof createLocalJWKSet>;

/** A provider's public keys. openid-client's own check would refuse a new key for up to a minute. */
export class SigningKeys {
  private kept?: { url: string; keys: KeySet; expiresAt: number };

  /**
   * A signature that the kept keys do not explain is tried with fresh ones. That needs no rate limit:
   * ID tokens come only from the provider's token endpoint, one for each sign-in.
   */
  async verify(idToken: string, url: string, fetch: ProviderFetch): Promise<void> {
    const { alg = 'none' } = decodeProtectedHeader(idToken);
    if (!ALGORITHMS.includes(alg)) throw new Error(`its algorithm must be one such as RS256, and is ${alg}`);
    const { kept } = this;
    if (kept?.url === url && kept.expiresAt > Date.now() && (await isSignedBy(kept.keys, idToken))) return;

    const keys = await fetchKeys(url, fetch);
    this.kept = { url, keys, expiresAt: Date.now() + LIFETIME_MS };
    if (!(await isSignedBy(keys, idToken))) throw new Error(`no key at ${withoutQuery(url)} has signed it`);
  }
}

async function fetchKeys(url: string, fetch: ProviderFetch): Promise<KeySet> {
  const response = await fetch(url, { headers: { accept: 'application/json, application/jwk-set+json' } });
  try {
    return createLocalJWKSet((await response.json()) as JSONWebKeySet);
  } catch {
    const message = `${withoutQuery(url)} gave no key set (HTTP ${response.status})`;
    throw new ProviderFailure('SSO_PROVIDER_UNAVAILABLE', message);
  }
}

async function isSignedBy(keys: KeySet, token: string): Promise<boolean> {
  try {
    await compactVerify(token, keys);
    return true;
  } catch (error) {
    if (error instanceof errors.JWKSNoMatchingKey) return false;
    if (error instanceof errors.JWSSignatureVerificationFailed) return false;
    if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error;
    // The token names no key, and the provider has several.
    for await (const key of error) {
      if (await compactVerify(token, key).catch(() => false)) return true;
    }
    return false;
  }
}
