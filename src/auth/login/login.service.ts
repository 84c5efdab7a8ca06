import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { AppError, forbidden } from '../../platform/errors/app-error.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { AccountsService } from '../accounts.service.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { ConfirmationService } from '../confirmation/confirmation.service.js';
import { LockoutService } from '../lockout/lockout.service.js';
import { PasswordHasher } from '../passwords/password-hasher.js';
import { RateLimiter } from '../rate-limits/rate-limiter.js';
import { SecondFactorRequired } from '../second-factors/second-factor-required.js';
import { SessionGate } from '../sessions/session-gate.js';
import { ProviderRules } from '../sso/providers/provider-rules.js';
import type { Viewer } from '../viewer.js';
import type { Visit } from '../visit.js';

export interface Login {
  email: string;
  password: string;
}

/** Exchanges an email and a password for a session, or rejects with `SecondFactorRequired`. */
@Injectable()
export class LoginService {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly hasher: PasswordHasher,
    private readonly lockout: LockoutService,
    private readonly confirmation: ConfirmationService,
    private readonly gate: SessionGate,
    private readonly providerRules: ProviderRules,
    private readonly limiter: RateLimiter,
    private readonly audit: AuditTrail,
  ) {}

  async logIn(login: Login, visit: Visit): Promise<Viewer> {
    const { email, password } = login;
    this.providerRules.assertAllows(email);
    await this.limiter.byAddress('LOGIN', visit);
    await this.limiter.byAccount('LOGIN', email);
    // Hashing is slow, so it happens before the row is locked.
    const checkedHash = (await this.accounts.findByEmail(email))?.passwordHash ?? null;
    const { matches, isOutdated } = await this.hasher.verify(password, checkedHash);

    // A refusal is returned rather than thrown, because the failure it counted must be committed.
    const outcome = await this.database.transaction(async (em) => {
      const account = await this.accounts.lockByEmail(em, email);
      if (account && account.passwordHash !== checkedHash) return 'password changed';
      const detail = account ? this.causeOfRefusal(account, matches) : 'unknown email';
      if (account && !detail) return this.unlessDisabled(em, account, visit);
      this.audit.record(em, 'SIGN_IN_FAILED', { accountId: account?.id, visit, detail });
      // With no password there is nothing to guess, and a lock would only shut out its other ways in.
      if (account?.passwordHash) await this.lockout.countFailure(em, account, visit);
      return 'refused';
    });
    if (outcome === 'password changed') return this.logIn(login, visit);
    if (outcome === 'refused') throw new AppError('UNAUTHENTICATED', 'INVALID_CREDENTIALS');
    if (outcome === 'disabled') throw forbidden('ACCOUNT_DISABLED');
    if (this.gate.awaitsConfirmation(outcome)) throw forbidden('UNCONFIRMED');

    // Only now, so that a veto tells nothing to someone without the password, nor to one who guesses it during a lockout.
    const answer = await this.gate.signIn(outcome, 'password', visit);
    // The account has changed meanwhile.
    if (!answer) return this.logIn(login, visit);
    if (isOutdated) await this.upgradeHash(outcome, password);
    if (answer instanceof SecondFactorRequired) throw answer;
    return answer;
  }

  private async unlessDisabled(
    em: EntityManager,
    account: Account,
    visit: Visit,
  ): Promise<Account | 'disabled'> {
    if (!(await this.accounts.isDisabled(em, account))) return account;
    this.audit.record(em, 'SIGN_IN_FAILED', { accountId: account.id, visit, detail: 'disabled' });
    return 'disabled';
  }

  /** For the audit trail. The caller hears the same for each. */
  private causeOfRefusal(account: Account, passwordMatches: boolean): string | undefined {
    if (this.lockout.isLocked(account)) return 'locked';
    if (!passwordMatches) return 'wrong password';
    // Saying so would tell whoever has just registered this address that it was not taken.
    if (this.confirmation.hidesTakenAddresses && this.gate.awaitsConfirmation(account)) return 'unconfirmed';
    return undefined;
  }

  private async upgradeHash({ id, passwordHash }: Account, password: string): Promise<void> {
    // A full hashing queue must not fail a login that succeeded; the next one upgrades.
    const upgraded = await this.hasher.hash(password).catch(() => undefined);
    if (!upgraded) return;
    await this.database.transaction((em) =>
      em.nativeUpdate(this.kind.entity, { id, passwordHash }, { passwordHash: upgraded }),
    );
  }
}
