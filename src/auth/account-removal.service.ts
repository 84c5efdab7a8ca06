import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { AccessRevoker } from './access-revoker.js';
import { AccountKind } from './account-kind.js';
import { AccountsService } from './accounts.service.js';
import { DisabledAccount } from './administration/disabled-account.entity.js';
import { AuditTrail } from './audit/audit-trail.js';
import { AccountDeleted } from './hooks/account-events.js';
import { AccountHooks } from './hooks/account-hooks.js';
import { SecondFactors } from './second-factors/second-factors.js';
import { SsoIdentity } from './sso/identities/sso-identity.entity.js';
import { ScimUser } from './sso/scim/scim-user.entity.js';
import type { Visit } from './visit.js';

/** Sessions, tokens, factors, keys and identities of all kinds share tables, so no foreign key removes them with their account. */
@Injectable()
export class AccountRemovalService {
  constructor(
    private readonly kind: AccountKind,
    private readonly accounts: AccountsService,
    private readonly revoker: AccessRevoker,
    private readonly factors: SecondFactors,
    private readonly audit: AuditTrail,
    private readonly hooks: AccountHooks,
  ) {}

  async remove(em: EntityManager, accountId: number, visit?: Visit): Promise<void> {
    const account = await this.accounts.lock(em, accountId);
    this.hooks.publish(em, AccountDeleted, { account, visit });
    em.remove(account);
    await this.revoker.revokeAll(em, account, visit);
    await em.nativeDelete(SsoIdentity, { kind: this.kind.name, accountId });
    await em.nativeDelete(ScimUser, { kind: this.kind.name, accountId });
    await this.factors.removeAll(em, accountId);
    await em.nativeDelete(DisabledAccount, { kind: this.kind.name, accountId });
    this.audit.record(em, 'ACCOUNT_DELETED', { accountId, visit });
  }
}
