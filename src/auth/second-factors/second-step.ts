import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { AppError } from '../../platform/errors/app-error.js';
import type { Account } from '../account.entity.js';
import { AccountsService } from '../accounts.service.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { Challenge } from '../challenges/challenge.entity.js';
import { Challenges, invalidChallenge } from '../challenges/challenges.js';
import { LockoutService } from '../lockout/lockout.service.js';
import { RateLimiter } from '../rate-limits/rate-limiter.js';
import { SessionGate } from '../sessions/session-gate.js';
import { SsoIdentity } from '../sso/identities/sso-identity.entity.js';
import type { Viewer } from '../viewer.js';
import type { Visit } from '../visit.js';

/**
 * Checks an answer, and uses it up, under the account's row lock. It resolves to the error for a wrong one rather
 * than throwing it, because the failure that it has counted must be committed.
 */
export type FactorCheck = (em: EntityManager, account: Account) => Promise<AppError | null>;

/** Does the slow part of a check before the row is locked, and resolves to the rest. */
export type FactorAnswer = (account: Account) => Promise<FactorCheck>;

/** Finishes a sign-in that the gate has answered with a challenge, by a factor of any type. */
@Injectable()
export class SecondStep {
  constructor(
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly challenges: Challenges,
    private readonly lockout: LockoutService,
    private readonly gate: SessionGate,
    private readonly limiter: RateLimiter,
    private readonly audit: AuditTrail,
  ) {}

  /** A wrong answer counts towards a lockout, and leaves the challenge usable. */
  async complete(givenChallenge: string, answer: FactorAnswer, visit: Visit): Promise<Viewer> {
    await this.limiter.byAddress('LOGIN', visit);
    const challenge = await this.challenges.find('second factor', givenChallenge);
    const challenged = await this.accounts.find(challenge.accountId!);
    if (!challenged) throw invalidChallenge();
    await this.limiter.byAccount('LOGIN', challenged.email);
    const check = await answer(challenged);

    const outcome = await this.database.transaction(async (em) => {
      const account = await this.accounts.lockIfPresent(em, challenged.id);
      if (!account || this.lockout.isLocked(account)) throw invalidChallenge();
      const refusal = await check(em, account);
      if (refusal) {
        this.audit.record(em, 'SIGN_IN_FAILED', {
          accountId: account.id,
          visit,
          detail: 'wrong second factor',
        });
        await this.lockout.countFailure(em, account, visit);
        return refusal;
      }
      await this.challenges.redeem(em, challenge);
      return account;
    });
    if (outcome instanceof AppError) throw outcome;

    const viewer = await this.signIn(outcome, challenge, visit);
    if (!viewer) throw invalidChallenge();
    return viewer;
  }

  private async signIn(
    account: Account,
    { ssoIdentityId: id }: Challenge,
    visit: Visit,
  ): Promise<Viewer | null> {
    if (!id) return this.gate.signInWithFactor(account, 'password', visit);
    const identity = await this.database.orm.em.fork().findOne(SsoIdentity, { id });
    return identity && this.gate.signInWithFactor(account, 'sso', visit, identity);
  }
}
