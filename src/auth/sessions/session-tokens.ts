import { Injectable } from '@nestjs/common';
import { JwtService } from '@nestjs/jwt';
import { createSecretKey, type KeyObject } from 'node:crypto';
import { Settings } from '../../platform/config/settings.js';
import type { Viewer } from '../viewer.js';
import type { Session } from './session.entity.js';
import type { LiveSession } from './session-lookup.js';

export const TOKEN_PROFILE = { algorithm: 'HS256', issuer: 'airside', audience: 'airside' } as const;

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
  // jsonwebtoken would parse a string secret again on every call.
  readonly key: KeyObject;
  readonly acceptedKeys: KeyObject[];

  constructor(
    private readonly jwt: JwtService,
    settings: Settings,
  ) {
    this.key = createSecretKey(settings.JWT_SECRET, 'utf8');
    this.acceptedKeys = [this.key];
    if (settings.JWT_PREVIOUS_SECRET)
      this.acceptedKeys.push(createSecretKey(settings.JWT_PREVIOUS_SECRET, 'utf8'));
  }

  sign(session: Session): string {
    const claims: Claims = {
      sub: String(session.accountId),
      kind: session.kind,
      sid: session.id,
      gen: session.generation,
      iat: unixSeconds(session.issuedAt),
      exp: unixSeconds(session.expiresAt),
    };
    return this.jwt.sign(claims, { ...TOKEN_PROFILE, secret: this.key });
  }
}
