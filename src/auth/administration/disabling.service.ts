import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { AccessRevoker } from '../access-revoker.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { AccountsService } from '../accounts.service.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { AccountDisabled, AccountEnabled } from '../hooks/account-events.js';
import { AccountHooks } from '../hooks/account-hooks.js';
import { ScimUser } from '../sso/scim/scim-user.entity.js';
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

  disable(id: number, visit?: Visit): Promise<Account> {
    return this.database.transaction(async (em) => {
      await this.administrators.assertNotLast(em, id);
      const account = await this.accounts.lock(em, id);
      await this.disableLocked(em, account, visit);
      return account;
    });
  }

  /** Even the last admin. Sessions and links are made under the same row lock, so each is either ended here or never made. */
  async disableLocked(em: EntityManager, account: Account, visit?: Visit): Promise<void> {
    const owner = this.kind.ownerOf(account);
    const isByScim = visit?.scimProvider !== undefined;
    const earlier = await em.findOne(DisabledAccount, owner);
    if (earlier) {
      // From now on it is the admin's decision too, which no provider can undo.
      if (!isByScim) earlier.isByScim = false;
      return;
    }
    em.create(DisabledAccount, { ...owner, isByScim });
    await this.revoker.endSignIns(em, account.id);
    // Its link could otherwise be sent again after enabling, and the change may be a thief's.
    account.unconfirmedEmail = null;
    this.audit.record(em, 'DISABLED', { accountId: account.id, visit });
    this.hooks.publish(em, AccountDisabled, { account, visit });
  }

  enable(id: number, visit?: Visit): Promise<Account> {
    return this.database.transaction(async (em) => {
      const account = await this.accounts.lock(em, id);
      // An account that can sign in must be within its provider's reach.
      await em.nativeUpdate(ScimUser, this.kind.ownerOf(account), { state: 'active' });
      await this.enableLocked(em, account, visit);
      return account;
    });
  }

  async enableLocked(em: EntityManager, account: Account, visit?: Visit): Promise<void> {
    const removed = await em.nativeDelete(DisabledAccount, this.kind.ownerOf(account));
    if (removed === 0) return;
    this.audit.record(em, 'ENABLED', { accountId: account.id, visit });
    this.hooks.publish(em, AccountEnabled, { account, visit });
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
