import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Settings } from '../../platform/config/settings.js';
import { AccountKind } from '../account-kind.js';
import type { Viewer } from '../viewer.js';
import { Authenticator, type KindAuthenticator } from './authenticator.js';
import { LastUse } from './last-use.js';
import type { Proof } from './proof.js';
import { normalizeUid, type RequestCredentials } from './request-credentials.js';
import type { Session } from './session.entity.js';
import { type LiveSession, SessionLookup } from './session-lookup.js';
import { SessionTokens, viewerOf } from './session-tokens.js';
import { SessionsService } from './sessions.service.js';

/** Decides whether a genuine token still stands for a session of this kind, and rotates it when that is due. */
@Injectable()
export class SessionResumer implements KindAuthenticator, OnModuleInit {
  constructor(
    private readonly kind: AccountKind,
    private readonly authenticator: Authenticator,
    private readonly lookup: SessionLookup,
    private readonly sessions: SessionsService,
    private readonly tokens: SessionTokens,
    private readonly lastUse: LastUse,
    private readonly settings: Settings,
  ) {}

  onModuleInit(): void {
    this.authenticator.register(this.kind.name, this);
  }

  async resume({ sid, gen, reusableToken }: Proof, credentials: RequestCredentials): Promise<Viewer | null> {
    const live = await this.lookup.find(sid);
    if (!live || !belongsTo(live, credentials)) return null;
    const stored = live.session;
    if (Date.now() - stored.createdAt.getTime() > this.settings.AUTH_SESSION_MAX_AGE) return null;

    const session = await this.advance(stored, stored.generation - gen);
    if (!session) return null;
    if (this.lastUse.isStale(session)) await this.lastUse.mark('sessions', session);
    const token = (session.generation === gen && reusableToken) || this.tokens.sign(session);
    return { ...viewerOf({ ...live, session }, token), presentedGeneration: gen };
  }

  /**
   * Within the buffer after a renewal, requests that were in flight may lag one generation more than usual.
   * With rotation, the usual lag is one: the client may never have received the newest token.
   */
  private async advance(session: Session, lag: number): Promise<Session | null> {
    const { AUTH_ROTATE_TOKENS: rotates, AUTH_BATCH_BUFFER } = this.settings;
    const isInBuffer = Date.now() - session.issuedAt.getTime() < AUTH_BATCH_BUFFER;
    if (rotates && lag === 0 && !isInBuffer) return this.sessions.renew(session);
    const allowedLag = (rotates ? 1 : 0) + (isInBuffer ? 1 : 0);
    if (lag <= allowedLag) return session;
    // Someone kept a token that its owner has moved on from, and there is no telling which of the two this is.
    if (rotates) await this.sessions.end(session, 'TOKEN_REPLAYED');
    return null;
  }
}

function belongsTo({ session, account }: LiveSession, { client, uid }: RequestCredentials): boolean {
  if (client !== undefined && client !== session.client) return false;
  if (uid === undefined || uid === account.email) return true;
  return [account.email, session.uid].map(normalizeUid).includes(normalizeUid(uid));
}
