import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Settings } from '../../config/settings.js';
import { Database } from '../../database/database.js';
import { AppError } from '../../errors/app-error.js';
import { AccountKind } from '../account-kind.js';
import type { Account } from '../account.entity.js';
import type { Viewer } from '../viewer.js';
import type { Visit } from '../visit.js';
import { SessionTokens, viewerOf } from './session-tokens.js';
import { Session } from './session.entity.js';

/** Starts and ends the sessions of one kind of account. */
@Injectable()
export class SessionsService {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly tokens: SessionTokens,
    private readonly settings: Settings,
  ) {}

  start(em: EntityManager, account: Account, { ip, userAgent }: Visit): Viewer {
    const expiresAt = new Date(Date.now() + this.settings.AUTH_TOKEN_LIFESPAN);
    const session = em.create(Session, {
      kind: this.kind.name,
      accountId: account.id,
      uid: account.email,
      ip,
      userAgent,
      expiresAt,
    });
    return viewerOf({ session, account }, this.tokens.sign(session));
  }

  /** Resolves to the account that was signed in. */
  async logOut(viewer: Viewer | null): Promise<Account> {
    if (!viewer) throw new AppError('UNAUTHENTICATED', 'NOT_SIGNED_IN');
    await this.database.transaction((em) => em.nativeDelete(Session, { id: viewer.sessionId }));
    return viewer.account;
  }

  /** Resolves to how many were ended. */
  endAll(em: EntityManager, accountId: number): Promise<number> {
    return em.nativeDelete(Session, { kind: this.kind.name, accountId });
  }
}
