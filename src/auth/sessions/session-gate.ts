import type { EntityManager } from '@mikro-orm/postgresql';
import { HttpException, Injectable } from '@nestjs/common';
import { GraphQLError } from 'graphql';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { EventBus } from '../../platform/events/event-bus.js';
import { MAX_INT } from '../../platform/graphql/paging/list-args.js';
import { Log } from '../../platform/telemetry/log.js';
import type { Account } from '../account.entity.js';
import { AccountsService } from '../accounts.service.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { AccountSignedIn, type SignInMethod } from '../hooks/account-events.js';
import { AccountHooks } from '../hooks/account-hooks.js';
import { LockoutService } from '../lockout/lockout.service.js';
import type { Admission, Viewer } from '../viewer.js';
import type { Visit } from '../visit.js';
import { SessionsService } from './sessions.service.js';

/**
 * The one place that decides whether an account gets a session. Each way of signing in checks its own proof,
 * commits, and then comes here. No other operation calls `SessionsService.start`.
 */
@Injectable()
export class SessionGate {
  constructor(
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly lockout: LockoutService,
    private readonly sessions: SessionsService,
    private readonly hooks: AccountHooks,
    private readonly events: EventBus,
    private readonly audit: AuditTrail,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  awaitsConfirmation(account: Account): boolean {
    return this.settings.AUTH_CONFIRMATION === 'required' && !account.confirmedAt;
  }

  /** Rejects with a veto's error. Resolves to null if the account may have no session, or has changed since its proof. */
  async signIn(proven: Account, method: SignInMethod, visit: Visit): Promise<Viewer | null> {
    if (!this.mayEnter(proven)) return null;
    await this.hooks.beforeSignIn(proven, method, visit);
    return this.start(proven, method, visit);
  }

  /** Commits a change that proves an account, then signs it in. The change stands even if a veto refuses the session. */
  async signInAfter(
    change: (em: EntityManager) => Promise<Omit<Admission, 'viewer'>>,
    method: SignInMethod,
    visit: Visit,
  ): Promise<Admission> {
    let release!: () => void;
    const decided = new Promise<void>((resolve) => (release = resolve));
    try {
      const changed = await this.database.transaction((em) => {
        this.events.hold(em, decided);
        return change(em);
      });
      const { account, isStandIn } = changed;
      const isWelcome =
        !isStandIn && this.mayEnter(account) && (await this.passesVetoes(account, method, visit));
      const viewer = isWelcome ? await this.start(account, method, visit, decided) : null;
      return { ...changed, account: viewer?.account ?? account, viewer };
    } finally {
      release();
    }
  }

  private mayEnter(account: Account): boolean {
    return !this.lockout.isLocked(account) && !this.awaitsConfirmation(account);
  }

  private async passesVetoes(account: Account, method: SignInMethod, visit: Visit): Promise<boolean> {
    try {
      await this.hooks.beforeSignIn(account, method, visit);
      return true;
    } catch (error) {
      const isDeliberate = error instanceof HttpException || error instanceof GraphQLError;
      if (!isDeliberate) this.log.error({ error }, 'A sign-in veto failed, so no session was given');
      return false;
    }
  }

  private start(
    proven: Account,
    method: SignInMethod,
    visit: Visit,
    hold?: Promise<void>,
  ): Promise<Viewer | null> {
    return this.database.transaction(async (em) => {
      if (hold) this.events.hold(em, hold);
      // The vetoes ran without the lock, so a reset, a lockout or a deletion may have come between.
      const account = await this.accounts.lockIfPresent(em, proven.id);
      if (!account || account.passwordHash !== proven.passwordHash || !this.mayEnter(account)) return null;
      if (method === 'password') {
        await this.lockout.lift(em, account);
        this.audit.record(em, 'SIGNED_IN', { accountId: account.id, visit });
        trackSignIn(account, visit.ip);
      }
      this.hooks.publish(em, AccountSignedIn, { account, visit }, method);
      return this.sessions.start(em, account, visit);
    });
  }
}

function trackSignIn(account: Account, ip: string): void {
  const now = new Date();
  // An imported count may be the largest that its column holds.
  account.signInCount = Math.min(account.signInCount + 1, MAX_INT);
  account.lastSignInAt = account.currentSignInAt ?? now;
  account.currentSignInAt = now;
  account.lastSignInIp = account.currentSignInIp ?? ip;
  account.currentSignInIp = ip;
}
