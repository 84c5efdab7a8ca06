import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { AppError } from '../../platform/errors/app-error.js';
import { MailQueue } from '../../platform/mail/mail-queue.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { AccountsService } from '../accounts.service.js';
import { RateLimiter } from '../rate-limits/rate-limiter.js';
import type { Visit } from '../visit.js';
import {
  AccountToken,
  isRepeated,
  randomToken,
  tokenDigest,
  type TokenPurpose,
} from './account-token.entity.js';
import { linkWithToken } from './link-targets.js';

// The parameters of a confirmation and a reset are spelled as graphql_devise spells them.
const PURPOSES = {
  confirmation: { parameter: 'confirmationToken', lifetime: 'AUTH_CONFIRM_WITHIN' },
  reset: { parameter: 'reset_password_token', lifetime: 'AUTH_RESET_WITHIN' },
  accountInvitation: { parameter: 'reset_password_token', lifetime: 'AUTH_INVITE_WITHIN' },
  unlock: { parameter: 'unlockToken', lifetime: 'AUTH_UNLOCK_IN' },
} as const;

export interface Link extends Partial<Pick<AccountToken, 'registration' | 'isResent'>> {
  /** An invitation is a reset with a mail and a lifetime of its own. */
  purpose: keyof typeof PURPOSES;
  account: Account;
  /** The account's address, unless given. */
  to?: string;
  /** A page that has passed `LinkTargets`, or comes from the settings. */
  target: string;
}

/** Mails one-time links, and redeems their tokens. */
@Injectable()
export class MailedLinksService {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly mail: MailQueue,
    private readonly settings: Settings,
    private readonly limiter: RateLimiter,
  ) {}

  send(em: EntityManager, mailed: Link, visit?: Visit): void {
    const { purpose, account, to = account.email, registration } = mailed;
    this.mail.enqueue(em, {
      name: purpose,
      to,
      language: visit?.acceptLanguage,
      ...this.issue(em, mailed),
      footer: isRepeated(registration) ? 'againFooter' : undefined,
    });
  }

  /** Makes the link without mailing it. */
  issue(em: EntityManager, wanted: Link): { link: string; expiresAt: Date } {
    const { purpose, account, to = account.email, target, registration, isResent = false } = wanted;
    const { parameter, lifetime } = PURPOSES[purpose];
    const token = randomToken();
    const expiresAt = new Date(Date.now() + this.settings[lifetime]);
    em.create(AccountToken, {
      digest: tokenDigest(token),
      kind: this.kind.name,
      accountId: account.id,
      purpose: purpose === 'accountInvitation' ? 'reset' : purpose,
      email: to,
      expiresAt,
      registration,
      isResent,
    });
    return { link: linkWithToken(target, parameter, token), expiresAt };
  }

  /** Checks a token without using it up. */
  async find(purpose: TokenPurpose, token: string, visit: Visit): Promise<AccountToken> {
    await this.limiter.byAddress('TOKEN', visit);
    const where = { digest: tokenDigest(token), kind: this.kind.name, purpose };
    const found = await this.database.orm.em.fork().findOne(AccountToken, where);
    if (!found) throw invalidToken();
    if (found.expiresAt <= new Date()) throw new AppError('BAD_USER_INPUT', 'EXPIRED_TOKEN');
    return found;
  }

  /** Uses the token up and resolves to its locked account. Of two concurrent uses, the second finds nothing to delete. */
  async redeem(em: EntityManager, { digest, accountId }: AccountToken): Promise<Account> {
    const account = await this.accounts.lock(em, accountId);
    if (await this.accounts.isDisabled(em, account)) throw invalidToken();
    if ((await em.nativeDelete(AccountToken, { digest })) === 0) throw invalidToken();
    return account;
  }

  /** Voids an account's tokens: all of them, or those that match. */
  async revoke(
    em: EntityManager,
    accountId: number,
    only: { purpose?: TokenPurpose; email?: string } = {},
  ): Promise<void> {
    await em.nativeDelete(AccountToken, { kind: this.kind.name, accountId, ...only });
  }
}

export function invalidToken(): AppError {
  return new AppError('BAD_USER_INPUT', 'INVALID_TOKEN');
}
