import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { AppError } from '../platform/errors/app-error.js';
import { AccessRevoker } from './access-revoker.js';
import { AccountKind } from './account-kind.js';
import { AccountsService } from './accounts.service.js';
import { DisabledAccount } from './administration/disabled-account.entity.js';
import { AuditTrail } from './audit/audit-trail.js';
import { AccountDeleted } from './hooks/account-events.js';
import { AccountHooks } from './hooks/account-hooks.js';
import { SecondFactors } from './second-factors/second-factors.js';
import { SsoIdentity } from './sso/identities/sso-identity.entity.js';
import { ProviderRules } from './sso/providers/provider-rules.js';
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
    private readonly providerRules: ProviderRules,
    private readonly audit: AuditTrail,
    private readonly hooks: AccountHooks,
  ) {}

  /** For a deletion by the account's owner, who could sign in again under an id that the directory cannot shut out. */
  async assertNotProvisioned(em: EntityManager, accountId: number): Promise<void> {
    for (const record of await em.find(ScimUser, { kind: this.kind.name, accountId })) {
      const provider = this.providerRules.find(record.provider);
      if (provider?.scimToken)
        throw new AppError('FORBIDDEN', 'SSO_MANAGES_ACCOUNT', { values: { name: provider.name } });
    }
  }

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
