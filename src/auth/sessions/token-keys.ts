import { Injectable } from '@nestjs/common';
import { createHash, createPublicKey, createSecretKey, type KeyObject } from 'node:crypto';
import { Settings } from '../../platform/config/settings.js';

// A token does not get to say which key is to be trusted.
const KEY_HEADERS = ['jwk', 'jku', 'x5c', 'x5u'];

/** As options of `JwtService.sign`. */
export type SigningKey =
  { algorithm: 'HS256'; secret: KeyObject } | { algorithm: 'RS256'; privateKey: KeyObject; keyid: string };

export interface AcceptedKey {
  // jsonwebtoken would parse a string again on every call.
  key: KeyObject;
  /** Whether new tokens are signed with it. */
  isCurrent: boolean;
}

export interface PublicJwk {
  kty: 'RSA';
  use: 'sig';
  alg: 'RS256';
  kid: string;
  n: string;
  e: string;
}

/** The key that signs tokens, and those that check them: secrets for HS256 alone, and RSA keys for RS256 alone. */
@Injectable()
export class TokenKeys {
  readonly signing: SigningKey;
  /** The current key comes first. */
  readonly published: PublicJwk[] = [];
  private readonly secrets: AcceptedKey[] = [];
  private readonly publicKeys = new Map<unknown, AcceptedKey>();

  constructor(settings: Settings) {
    const { JWT_PRIVATE_KEY: privateKey, JWT_ACCEPTED_KEYS, JWT_PREVIOUS_SECRET } = settings;
    if (privateKey) {
      const publicKey = createPublicKey(privateKey);
      this.signing = { algorithm: 'RS256', privateKey, keyid: jwkOf(publicKey).kid };
      this.publish({ key: publicKey, isCurrent: true });
      if (settings.hasJwtSecret) this.acceptSecret(settings.JWT_SECRET);
    } else {
      const secret = createSecretKey(settings.JWT_SECRET, 'utf8');
      this.signing = { algorithm: 'HS256', secret };
      this.secrets.push({ key: secret, isCurrent: true });
    }
    if (JWT_PREVIOUS_SECRET) this.acceptSecret(JWT_PREVIOUS_SECRET);
    for (const key of JWT_ACCEPTED_KEYS) this.publish({ key, isCurrent: false });
  }

  /** The keys that may have signed a token: the one that it names, or the secrets, which have no names. */
  candidatesFor(token: string): AcceptedKey[] {
    const [encodedHeader = '', , signature = ''] = token.split('.', 3);
    const header = headerOf(encodedHeader);
    if (KEY_HEADERS.some((name) => name in header)) return [];
    if (header.alg === 'HS256') return this.secrets;
    const named = this.publicKeys.get(header.kid);
    return header.alg === 'RS256' && named && isCanonical(signature) ? [named] : [];
  }

  private acceptSecret(secret: string): void {
    this.secrets.push({ key: createSecretKey(secret, 'utf8'), isCurrent: false });
  }

  private publish(accepted: AcceptedKey): void {
    const jwk = jwkOf(accepted.key);
    if (this.publicKeys.has(jwk.kid)) return;
    this.publicKeys.set(jwk.kid, accepted);
    this.published.push(jwk);
  }
}

function jwkOf(publicKey: KeyObject): PublicJwk {
  const { n, e } = publicKey.export({ format: 'jwk' }) as Pick<PublicJwk, 'n' | 'e'>;
  // The thumbprint of RFC 7638: these members, in this order.
  const members = JSON.stringify({ e, kty: 'RSA', n });
  const kid = createHash('sha256').update(members).digest('base64url');
  return { kty: 'RSA', use: 'sig', alg: 'RS256', kid, n, e };
}

function headerOf(encoded: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(Buffer.from(encoded, 'base64url').toString())) as Record<string, unknown>;
  } catch {
    return {};
  }
}

// The last character has spare bits, which the RSA check ignores. They would give one token many spellings.
function isCanonical(base64url: string): boolean {
  return Buffer.from(base64url, 'base64url').toString('base64url') === base64url;
}
