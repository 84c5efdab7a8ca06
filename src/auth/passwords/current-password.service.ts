import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { type AppError, invalidField } from '../../platform/errors/app-error.js';
import type { Account } from '../account.entity.js';
import { AccountsService } from '../accounts.service.js';
import { RateLimiter } from '../rate-limits/rate-limiter.js';
import type { Visit } from '../visit.js';
import { PasswordHasher } from './password-hasher.js';

/** A session alone is not enough for the changes that would let a thief keep an account. */
@Injectable()
export class CurrentPasswordService {
  constructor(
    private readonly accounts: AccountsService,
    private readonly hasher: PasswordHasher,
    private readonly limiter: RateLimiter,
  ) {}

  /** Guesses here count against the limits of logins. */
  async verify(accountId: number, currentPassword: string, visit: Visit): Promise<Account> {
    await this.limiter.byAddress('LOGIN', visit);
    const account = await this.accounts.find(accountId);
    if (!account) throw wrongPassword();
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
}

function wrongPassword(): AppError {
  return invalidField('currentPassword', 'WRONG_PASSWORD');
}
