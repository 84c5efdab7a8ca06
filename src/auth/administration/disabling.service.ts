import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { AccessRevoker } from '../access-revoker.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { AccountsService } from '../accounts.service.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { AccountDisabled, AccountEnabled } from '../hooks/account-events.js';
import { AccountHooks } from '../hooks/account-hooks.js';
import type { Visit } from '../visit.js';
import { Administrators } from './administrators.js';
import { DisabledAccount } from './disabled-account.entity.js';

/** Shuts an account out: until it is enabled again, or until its next sign-in. */
@Injectable()
export class DisablingService {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly administrators: Administrators,
    private readonly revoker: AccessRevoker,
    private readonly audit: AuditTrail,
    private readonly hooks: AccountHooks,
  ) {}

  /** Sessions and links are made under the same row lock, so each is either ended here or never made. */
  disable(id: number, visit?: Visit): Promise<Account> {
    return this.database.transaction(async (em) => {
      await this.administrators.assertNotLast(em, id);
      const account = await this.accounts.lock(em, id);
      if (await this.accounts.isDisabled(em, account)) return account;
      em.create(DisabledAccount, this.kind.ownerOf(account));
      await this.revoker.endSignIns(em, id);
      // Its link could otherwise be sent again after enabling, and the change may be a thief's.
      account.unconfirmedEmail = null;
      this.audit.record(em, 'DISABLED', { accountId: id, visit });
      this.hooks.publish(em, AccountDisabled, { account, visit });
      return account;
    });
  }

  enable(id: number, visit?: Visit): Promise<Account> {
    return this.database.transaction(async (em) => {
      const account = await this.accounts.lock(em, id);
      const removed = await em.nativeDelete(DisabledAccount, this.kind.ownerOf(account));
      if (removed === 0) return account;
      this.audit.record(em, 'ENABLED', { accountId: id, visit });
      this.hooks.publish(em, AccountEnabled, { account, visit });
      return account;
    });
  }

  endSessions(id: number, visit: Visit): Promise<Account> {
    return this.database.transaction(async (em) => {
      const account = await this.accounts.lock(em, id);
      await this.revoker.endSessions(em, id);
      this.audit.record(em, 'SESSIONS_REVOKED', { accountId: id, visit });
      return account;
    });
  }
}
