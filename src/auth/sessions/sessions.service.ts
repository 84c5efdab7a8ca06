import type { EntityManager, ObjectQuery } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { AppError } from '../../platform/errors/app-error.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { AuditTrail } from '../audit/audit-trail.js';
import type { Viewer } from '../viewer.js';
import type { Visit } from '../visit.js';
import { Session } from './session.entity.js';
import { SessionTokens, viewerOf } from './session-tokens.js';

/** Starts, renews, lists and ends the sessions of one kind of account. */
@Injectable()
export class SessionsService {
  constructor(
    readonly kind: AccountKind,
    private readonly database: Database,
    private readonly tokens: SessionTokens,
    private readonly settings: Settings,
    private readonly audit: AuditTrail,
  ) {}

  /** For `SessionGate`, and for test fixtures. The caller holds the account's row lock, so parallel sign-ins cannot pass the device cap. */
  async start(
    em: EntityManager,
    account: Account,
    { ip, userAgent, cookie }: Visit,
    ssoProvider?: string,
  ): Promise<Viewer> {
    // Nobody could sign out of it any more, and a late answer could bring its cookie back.
    if (cookie?.replacedSessionId) await em.nativeDelete(Session, { id: cookie.replacedSessionId });
    const owner = { kind: this.kind.name, accountId: account.id };
    em.remove((await this.live(em, account.id)).slice(this.settings.AUTH_MAX_DEVICES - 1));
    const session = em.create(Session, {
      ...owner,
      uid: account.email,
      ip,
      userAgent,
      ssoProvider,
      expiresAt: this.expiryOf(new Date()),
    });
    return viewerOf({ session, account }, this.tokens.sign(session));
  }

  /** Moves on from one generation to the next. Callers that race all get the one new state; null if the session has ended. */
  renew({
    id,
    generation,
    createdAt,
  }: Pick<Session, 'id' | 'generation' | 'createdAt'>): Promise<Session | null> {
    return this.database.transaction(async (em) => {
      const now = new Date();
      const renewal = {
        generation: generation + 1,
        issuedAt: now,
        lastUsedAt: now,
        expiresAt: this.expiryOf(createdAt),
      };
      await em.nativeUpdate(Session, { id, generation }, renewal);
      return em.findOne(Session, { id });
    });
  }

  async refresh({
    sessionId: id,
    presentedGeneration: generation,
    signedInAt: createdAt,
    account,
    mustEnrol,
  }: Viewer): Promise<Viewer> {
    const session = await this.renew({ id, generation, createdAt });
    if (!session) throw notSignedIn();
    return viewerOf({ session, account, mustEnrol }, this.tokens.sign(session));
  }

  /**
   * Makes the session's proof recent. It gets a new id, which ends its earlier tokens at once: a stolen copy that
   * merely lagged a generation would be answered with the new token.
   */
  async markReauthenticated(em: EntityManager, { sessionId, account, mustEnrol }: Viewer): Promise<Viewer> {
    const id = randomUUID();
    await em.nativeUpdate(
      Session,
      { id: sessionId },
      { id, importedTokens: null, reauthenticatedAt: new Date() },
    );
    const session = await em.findOne(Session, { id });
    if (!session) throw notSignedIn();
    return viewerOf({ session, account, mustEnrol }, this.tokens.sign(session));
  }

  list(accountId: number): Promise<Session[]> {
    return this.live(this.database.orm.em.fork(), accountId);
  }

  /** Resolves to the account that was signed in. */
  async logOut(viewer: Viewer | null, visit: Visit): Promise<Account> {
    if (!viewer) throw notSignedIn();
    await this.end({ id: viewer.sessionId, accountId: viewer.account.id }, 'SIGNED_OUT', visit);
    return viewer.account;
  }

  async end(
    { id, accountId }: Pick<Session, 'id' | 'accountId'>,
    why: 'SIGNED_OUT' | 'TOKEN_REPLAYED',
    visit?: Visit,
  ): Promise<void> {
    await this.database.transaction(async (em) => {
      if ((await em.nativeDelete(Session, { id })) > 0) this.audit.record(em, why, { accountId, visit });
    });
  }

  /** Ends one device's session, or without `client` all but the viewer's. Resolves to how many were ended. */
  revoke({ account, sessionId }: Viewer, client: string | null | undefined, visit: Visit): Promise<number> {
    const which = client == null ? { id: { $ne: sessionId } } : { client };
    return this.database.transaction(async (em) => {
      const revoked = await this.endAll(em, account.id, { ...which, expiresAt: { $gt: new Date() } });
      if (revoked > 0) this.audit.record(em, 'SESSIONS_REVOKED', { accountId: account.id, visit });
      return revoked;
    });
  }

  endAll(em: EntityManager, accountId: number, only: ObjectQuery<Session> = {}): Promise<number> {
    return em.nativeDelete(Session, { ...only, kind: this.kind.name, accountId });
  }

  /** Most recently used first. */
  private live(em: EntityManager, accountId: number): Promise<Session[]> {
    const where = { kind: this.kind.name, accountId, expiresAt: { $gt: new Date() } };
    return em.find(Session, where, { orderBy: { lastUsedAt: 'desc' } });
  }

  private expiryOf(createdAt: Date): Date {
    const { AUTH_TOKEN_LIFESPAN, AUTH_SESSION_MAX_AGE } = this.settings;
    return new Date(Math.min(Date.now() + AUTH_TOKEN_LIFESPAN, createdAt.getTime() + AUTH_SESSION_MAX_AGE));
  }
}

export function notSignedIn(): AppError {
  return new AppError('UNAUTHENTICATED', 'NOT_SIGNED_IN');
}
