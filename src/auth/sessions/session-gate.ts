import type { EntityManager } from '@mikro-orm/postgresql';
import { HttpException, Injectable } from '@nestjs/common';
import { GraphQLError } from 'graphql';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { forbidden } from '../../platform/errors/app-error.js';
import { EventBus } from '../../platform/events/event-bus.js';
import { MAX_INT } from '../../platform/graphql/paging/list-args.js';
import { Log } from '../../platform/telemetry/log.js';
import type { Account } from '../account.entity.js';
import { AccountsService } from '../accounts.service.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { Challenges } from '../challenges/challenges.js';
import { AccountSignedIn, type SignInMethod } from '../hooks/account-events.js';
import { AccountHooks } from '../hooks/account-hooks.js';
import { LockoutService } from '../lockout/lockout.service.js';
import { SecondFactorRequired } from '../second-factors/second-factor-required.js';
import { SecondFactors } from '../second-factors/second-factors.js';
import { SsoIdentity } from '../sso/identities/sso-identity.entity.js';
import { ProviderRules } from '../sso/providers/provider-rules.js';
import type { Admission, Viewer } from '../viewer.js';
import type { Visit } from '../visit.js';
import { SessionsService } from './sessions.service.js';

/** An account that has proved itself. */
interface Arrival {
  /** As it was at that moment. */
  proven: Account;
  method: SignInMethod;
  /** Present if the method is `sso`. */
  identity?: SsoIdentity;
  hasShownFactor: boolean;
  visit: Visit;
}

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
    private readonly factors: SecondFactors,
    private readonly rules: ProviderRules,
    private readonly challenges: Challenges,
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

  /**
   * After a first factor, such as the password. An account that has a second gets a challenge in place of a session.
   * Rejects with a veto's error. Resolves to null if the account may have no session, or has changed since its proof.
   */
  async signIn(
    proven: Account,
    method: SignInMethod,
    visit: Visit,
    identity?: SsoIdentity,
  ): Promise<Viewer | SecondFactorRequired | null> {
    assertDeliverable(visit);
    const arrival = { proven, method, identity, hasShownFactor: false, visit };
    const challenge = this.rules.isTrusted(identity?.provider) ? null : await this.challenge(arrival);
    return challenge ?? this.admit(arrival);
  }

  /** As `signIn`, for an account that has shown its second factor, or a passkey, which is both in one. */
  async signInWithFactor(
    proven: Account,
    method: SignInMethod,
    visit: Visit,
    identity?: SsoIdentity,
  ): Promise<Viewer | null> {
    assertDeliverable(visit);
    return this.admit({ proven, method, identity, hasShownFactor: true, visit });
  }

  /** Commits a change that proves an account, then signs it in. The change stands even if no session is given. */
  async signInAfter(
    change: (em: EntityManager) => Promise<Omit<Admission, 'viewer'>>,
    method: SignInMethod,
    visit: Visit,
  ): Promise<Admission> {
    assertDeliverable(visit);
    let release!: () => void;
    const decided = new Promise<void>((resolve) => (release = resolve));
    try {
      const changed = await this.database.transaction((em) => {
        this.events.hold(em, decided);
        return change(em);
      });
      const { account, isStandIn } = changed;
      const arrival = { proven: account, method, hasShownFactor: false, visit };
      const isWelcome =
        !isStandIn && (await this.looksWelcome(arrival)) && (await this.passesVetoes(arrival));
      const viewer = isWelcome ? await this.start(arrival, decided) : null;
      return { ...changed, account: viewer?.account ?? account, viewer };
    } finally {
      release();
    }
  }

  private challenge({ proven, identity, visit }: Arrival): Promise<SecondFactorRequired | null> {
    return this.database.transaction(async (em) => {
      const types = await this.factors.typesOf(em, proven);
      if (types.length === 0) return null;
      const account = await this.lockUnchanged(em, proven);
      if (!account || !(await this.isInGoodStanding(em, account))) return null;
      this.audit.record(em, 'SECOND_FACTOR_REQUESTED', { accountId: account.id, visit });
      const challenge = this.challenges.issue(em, 'second factor', account.id, {
        ssoIdentityId: identity?.id,
      });
      return new SecondFactorRequired(challenge, types);
    });
  }

  private async admit(arrival: Arrival): Promise<Viewer | null> {
    if (!(await this.looksWelcome(arrival))) return null;
    await this.hooks.beforeSignIn(arrival.proven, arrival.method, arrival.visit);
    return this.start(arrival);
  }

  /** Without the lock, so that vetoes are asked only about those who would get in. */
  private looksWelcome(arrival: Arrival): Promise<boolean> {
    return this.mayEnter(this.database.orm.em.fork(), arrival.proven, arrival);
  }

  private async mayEnter(
    em: EntityManager,
    account: Account,
    { identity, hasShownFactor }: Arrival,
  ): Promise<boolean> {
    if (!this.rules.allows(account.email, identity?.provider)) return false;
    if (!(await this.isInGoodStanding(em, account))) return false;
    if (identity && (await em.count(SsoIdentity, { id: identity.id })) === 0) return false;
    if (this.rules.isTrusted(identity?.provider)) return true;
    const types = await this.factors.typesOf(em, account);
    // A factor that was shown counts for nothing once an admin has cleared it.
    return hasShownFactor ? types.length > 0 : types.length === 0;
  }

  private async isInGoodStanding(em: EntityManager, account: Account): Promise<boolean> {
    if (this.lockout.isLocked(account) || this.awaitsConfirmation(account)) return false;
    return !(await this.accounts.isDisabled(em, account));
  }

  private async passesVetoes({ proven, method, visit }: Arrival): Promise<boolean> {
    try {
      await this.hooks.beforeSignIn(proven, method, visit);
      return true;
    } catch (error) {
      const isDeliberate = error instanceof HttpException || error instanceof GraphQLError;
      if (!isDeliberate) this.log.error({ error }, 'A sign-in veto failed, so no session was given');
      return false;
    }
  }

  private start(arrival: Arrival, hold?: Promise<void>): Promise<Viewer | null> {
    const { proven, method, identity, hasShownFactor, visit } = arrival;
    return this.database.transaction(async (em) => {
      if (hold) this.events.hold(em, hold);
      // The vetoes ran without the lock, so a reset, a lockout, a new factor or an admin may have come between.
      const account = await this.lockUnchanged(em, proven);
      if (!account || !(await this.mayEnter(em, account, arrival))) return null;
      if (method === 'password' || method === 'passkey' || method === 'sso') {
        await this.lockout.lift(em, account);
        this.audit.record(em, 'SIGNED_IN', { accountId: account.id, visit, detail: detailOf(arrival) });
        trackSignIn(account, visit.ip);
      }
      this.hooks.publish(em, AccountSignedIn, { account, visit }, method);
      const viewer = await this.sessions.start(em, account, visit, identity?.provider);
      return {
        ...viewer,
        mustEnrol: !hasShownFactor && this.factors.isRequiredOf(account, identity?.provider),
      };
    });
  }

  private async lockUnchanged(em: EntityManager, proven: Account): Promise<Account | null> {
    const account = await this.accounts.lockIfPresent(em, proven.id);
    return account?.passwordHash === proven.passwordHash ? account : null;
  }
}

/** A session that was asked for as a cookie is made only if it can go into one, and an API key gets none. */
export function assertDeliverable({ cookie, apiKey }: Visit): void {
  if (cookie?.refusal) throw forbidden(cookie.refusal);
  // An application's operation that signs in may lack `@SessionOnly()`.
  if (apiKey) throw forbidden('NOT_FOR_THIS_KEY');
}

function detailOf({ method, identity, hasShownFactor }: Arrival): string | undefined {
  if (identity) return hasShownFactor ? `${identity.provider}, second factor` : identity.provider;
  if (method === 'passkey') return 'passkey';
  return hasShownFactor ? 'second factor' : undefined;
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
