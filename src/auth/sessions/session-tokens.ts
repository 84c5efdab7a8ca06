import { Injectable } from '@nestjs/common';
import { JwtService } from '@nestjs/jwt';
import { LRUCache } from 'lru-cache';
import type { Viewer } from '../viewer.js';
import type { Session } from './session.entity.js';
import type { LiveSession } from './session-lookup.js';
import { TokenKeys } from './token-keys.js';

export const TOKEN_PROFILE = { issuer: 'airside', audience: 'airside' } as const;

export interface Claims {
  /** The account's id. */
  sub: string;
  kind: string;
  /** The session's id. */
  sid: string;
  /** The session's generation when this token was issued. */
  gen: number;
  iat: number;
  exp: number;
}

export function unixSeconds(date: Date): number {
  return Math.floor(date.getTime() / 1000);
}

export function viewerOf({ session, account, mustEnrol }: LiveSession, token: string): Viewer {
  const {
    kind,
    id: sessionId,
    client,
    generation: presentedGeneration,
    createdAt: signedInAt,
    expiresAt,
    ssoProvider,
  } = session;
  const provenAt = provenAtOf(session);
  return {
    kind,
    account,
    sessionId,
    client,
    token,
    presentedGeneration,
    signedInAt,
    expiresAt,
    provenAt,
    ssoProvider,
    mustEnrol,
  };
}

function provenAtOf({ reauthenticatedAt, importedTokens, createdAt }: Session): Date | undefined {
  if (reauthenticatedAt) return reauthenticatedAt;
  // An imported session is as old as the import, and its sign-in may be far older.
  return importedTokens ? undefined : createdAt;
}

/** Signs a session's JWT. The same session state always gives the same token, on any server. */
@Injectable()
export class SessionTokens {
  // RSA takes a millisecond, and a client that keeps an older or an imported token is sent this one on every request.
  private readonly signed = new LRUCache<string, string>({ max: 10_000 });

  constructor(
    private readonly jwt: JwtService,
    private readonly keys: TokenKeys,
  ) {}

  sign(session: Session): string {
    const claims: Claims = {
      sub: String(session.accountId),
      kind: session.kind,
      sid: session.id,
      gen: session.generation,
      iat: unixSeconds(session.issuedAt),
      exp: unixSeconds(session.expiresAt),
    };
    const state = JSON.stringify(claims);
    const known = this.signed.get(state);
    if (known) return known;
    const token = this.jwt.sign(claims, { ...TOKEN_PROFILE, ...this.keys.signing });
    this.signed.set(state, token);
    return token;
  }
}
