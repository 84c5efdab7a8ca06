import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { type AppError, invalidField } from '../../platform/errors/app-error.js';
import type { Account } from '../account.entity.js';
import { AccountsService } from '../accounts.service.js';
import { RateLimiter } from '../rate-limits/rate-limiter.js';
import { SensitiveChanges } from '../reauthentication/sensitive-changes.js';
import { ProviderRules } from '../sso/providers/provider-rules.js';
import type { Viewer } from '../viewer.js';
import type { Visit } from '../visit.js';
import { PasswordHasher } from './password-hasher.js';

export const CURRENT_PASSWORD = 'The caller’s own. An account that has none needs a recent sign-in instead.';

/** A session alone is not enough for the changes that would let a thief keep an account. */
@Injectable()
export class CurrentPasswordService {
  constructor(
    private readonly accounts: AccountsService,
    private readonly hasher: PasswordHasher,
    private readonly sensitive: SensitiveChanges,
    private readonly providerRules: ProviderRules,
    private readonly limiter: RateLimiter,
  ) {}

  async existsFor({ account }: Viewer): Promise<boolean> {
    const stored = await this.accounts.find(account.id);
    return stored !== null && this.hasUsablePassword(stored);
  }

  /** By the password or, for an account that has none to use, by a recent sign-in. */
  async verifyOwner(
    viewer: Viewer,
    currentPassword: string | null | undefined,
    visit: Visit,
  ): Promise<Account> {
    const account = await this.accounts.find(viewer.account.id);
    if (account && !this.hasUsablePassword(account)) {
      this.sensitive.assertRecentProof(viewer);
      return account;
    }
    if (currentPassword == null) throw invalidField('currentPassword', 'REQUIRED');
    return this.verify(viewer.account.id, currentPassword, visit);
  }

  /** Guesses here count against the limits of logins. */
  async verify(accountId: number, currentPassword: string, visit: Visit): Promise<Account> {
    await this.limiter.byAddress('LOGIN', visit);
    const account = await this.accounts.find(accountId);
    if (!account) throw wrongPassword();
    this.providerRules.assertAllows(account.email);
    await this.limiter.byAccount('LOGIN', account.email);
    const { matches } = await this.hasher.verify(currentPassword, account.passwordHash);
    if (!matches) throw wrongPassword();
    return account;
  }

  /** Locks a verified account, unless a reset has overtaken the verification. */
  async lock(em: EntityManager, verified: Account): Promise<Account> {
    const account = await this.accounts.lock(em, verified.id);
    if (account.passwordHash !== verified.passwordHash) throw wrongPassword();
    return account;
  }

  private hasUsablePassword({ passwordHash, email }: Account): boolean {
    return Boolean(passwordHash) && this.providerRules.allows(email);
  }
}

function wrongPassword(): AppError {
  return invalidField('currentPassword', 'WRONG_PASSWORD');
}
