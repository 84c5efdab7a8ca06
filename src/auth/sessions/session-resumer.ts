import { Injectable, type OnModuleInit } from '@nestjs/common';
import { AccountKind } from '../account-kind.js';
import type { Viewer } from '../viewer.js';
import { Authenticator, type KindAuthenticator } from './authenticator.js';
import type { RequestCredentials } from './request-credentials.js';
import { SessionLookup } from './session-lookup.js';
import { type Claims, viewerOf } from './session-tokens.js';
import { asHeaderValue } from './response-headers.js';

/** Decides whether a genuine token still stands for a session of this kind. */
@Injectable()
export class SessionResumer implements KindAuthenticator, OnModuleInit {
  constructor(
    private readonly kind: AccountKind,
    private readonly authenticator: Authenticator,
    private readonly lookup: SessionLookup,
  ) {}

  onModuleInit(): void {
    this.authenticator.register(this.kind.name, this);
  }

  async resume(claims: Claims, { token, client, uid }: RequestCredentials): Promise<Viewer | null> {
    const live = await this.lookup.find(claims.sid);
    if (!live) return null;
    const { session, account } = live;
    if (client !== undefined && client !== session.client) return null;
    if (uid !== undefined && ![account.email, session.uid].map(asHeaderValue).includes(asHeaderValue(uid)))
      return null;
    return viewerOf(live, token);
  }
}
