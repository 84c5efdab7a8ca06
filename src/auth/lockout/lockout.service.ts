import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { MAX_INT } from '../../platform/graphql/paging/list-args.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { AccountsService } from '../accounts.service.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { MailedLinksService } from '../links/mailed-links.service.js';
import type { Visit } from '../visit.js';

/** Stops password guessing. A lock bars new sign-ins only, so a stranger cannot sign the owner's devices out. */
@Injectable()
export class LockoutService {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly links: MailedLinksService,
    private readonly settings: Settings,
    private readonly audit: AuditTrail,
  ) {}

  isLocked({ lockedAt }: Account): boolean {
    return lockedAt !== null && Date.now() - lockedAt.getTime() < this.settings.AUTH_UNLOCK_IN;
  }

  /** The caller holds the account's row lock, which makes the count exact under parallel guesses. */
  async countFailure(em: EntityManager, account: Account, visit: Visit): Promise<void> {
    if (this.isLocked(account)) return;
    if (account.lockedAt) await this.lift(em, account);
    // An imported count may be the largest that its column holds.
    account.failedAttempts = Math.min(account.failedAttempts + 1, MAX_INT);
    if (account.failedAttempts < this.settings.AUTH_MAX_ATTEMPTS) return;
    account.lockedAt = new Date();
    this.audit.record(em, 'LOCKED', { accountId: account.id, visit });
    if (await this.accounts.isDisabled(em, account)) return;
    const target = this.kind.pages.unlockUrl ?? this.settings.AUTH_UNLOCK_URL;
    this.links.send(em, { purpose: 'unlock', account, target }, visit);
  }

  async lift(em: EntityManager, account: Account): Promise<void> {
    if (account.lockedAt) await this.links.revoke(em, account.id, { purpose: 'unlock' });
    Object.assign(account, { lockedAt: null, failedAttempts: 0 });
  }

  async unlock(unlockToken: string, visit: Visit): Promise<Account> {
    const token = await this.links.find('unlock', unlockToken, visit);
    return this.database.transaction(async (em) => {
      const account = await this.links.redeem(em, token);
      await this.lift(em, account);
      this.audit.record(em, 'UNLOCKED', { accountId: account.id, visit });
      return account;
    });
  }
}
