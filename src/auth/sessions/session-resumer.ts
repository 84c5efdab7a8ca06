import { Injectable, type OnModuleInit } from '@nestjs/common';
import sql from 'sql-template-tag';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { isReadOnlyRefusal } from '../../platform/database/unavailable.js';
import { AccountKind } from '../account-kind.js';
import type { Viewer } from '../viewer.js';
import { Authenticator, type KindAuthenticator } from './authenticator.js';
import type { Proof } from './proof.js';
import { normalizeUid, type RequestCredentials } from './request-credentials.js';
import type { Session } from './session.entity.js';
import { type LiveSession, SessionLookup } from './session-lookup.js';
import { SessionTokens, viewerOf } from './session-tokens.js';
import { SessionsService } from './sessions.service.js';

// `lastUsedAt` is this coarse so that reading does not mean writing.
const LAST_USED_PRECISION_MS = 60_000;
// Each refused write costs the server its connections.
const REST_WHILE_READ_ONLY_MS = 5000;

/** Decides whether a genuine token still stands for a session of this kind, and rotates it when that is due. */
@Injectable()
export class SessionResumer implements KindAuthenticator, OnModuleInit {
  private restingUntil = 0;

  constructor(
    private readonly kind: AccountKind,
    private readonly authenticator: Authenticator,
    private readonly lookup: SessionLookup,
    private readonly sessions: SessionsService,
    private readonly tokens: SessionTokens,
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  onModuleInit(): void {
    this.authenticator.register(this.kind.name, this);
  }

  async resume({ sid, gen, reusableToken }: Proof, credentials: RequestCredentials): Promise<Viewer | null> {
    const live = await this.lookup.find(sid);
    if (!live || !belongsTo(live, credentials)) return null;
    const stored = live.session;
    const now = Date.now();
    if (now - stored.createdAt.getTime() > this.settings.AUTH_SESSION_MAX_AGE) return null;

    const session = await this.advance(stored, stored.generation - gen);
    if (!session) return null;
    if (now - session.lastUsedAt.getTime() > LAST_USED_PRECISION_MS) await this.markUsed(session);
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

  /** A database that is read-only for a while must not fail the reads of those who are signed in. */
  private async markUsed({ id, lastUsedAt }: Session): Promise<void> {
    if (Date.now() < this.restingUntil) return;
    try {
      await this.database.priorityRows(
        sql`update sessions set last_used_at = ${new Date()} where id = ${id} and last_used_at = ${lastUsedAt}`,
      );
    } catch (error) {
      if (!isReadOnlyRefusal(error)) throw error;
      this.restingUntil = Date.now() + REST_WHILE_READ_ONLY_MS;
    }
  }
}

function belongsTo({ session, account }: LiveSession, { client, uid }: RequestCredentials): boolean {
  if (client !== undefined && client !== session.client) return false;
  if (uid === undefined || uid === account.email) return true;
  return [account.email, session.uid].map(normalizeUid).includes(normalizeUid(uid));
}
