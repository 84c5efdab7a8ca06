import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { AccessRevoker } from '../../access-revoker.js';
import { Account } from '../../account.entity.js';
import { AccountKind } from '../../account-kind.js';
import { AccountsService } from '../../accounts.service.js';
import { AuditTrail } from '../../audit/audit-trail.js';
import { AccountConfirmed, AccountEmailChanged } from '../../hooks/account-events.js';
import { AccountHooks } from '../../hooks/account-hooks.js';
import { MailedLinksService } from '../../links/mailed-links.service.js';
import { SecondFactors } from '../../second-factors/second-factors.js';
import type { Visit } from '../../visit.js';
import type { Names } from '../flows/person.js';
import type { SsoProvider } from '../providers/provider-options.js';
import { speaksFor } from '../providers/sso-providers.js';

const MAX_NAME_LENGTH = 100;

interface Change {
  provider: SsoProvider;
  visit: Visit;
}

/** What a provider can do to accounts, at a sign-in or through SCIM. The caller holds the locks. */
@Injectable()
export class DirectoryAccounts {
  constructor(
    private readonly kind: AccountKind,
    private readonly accounts: AccountsService,
    private readonly links: MailedLinksService,
    private readonly factors: SecondFactors,
    private readonly revoker: AccessRevoker,
    private readonly audit: AuditTrail,
    private readonly hooks: AccountHooks,
  ) {}

  /** The names that this kind has columns for. One that is too long is cut, since its owner could not mend it. */
  profileOf(em: EntityManager, names: Names): Names {
    const { properties } = em.getMetadata(this.kind.entity);
    const profile: Names = {};
    for (const field of ['firstName', 'lastName'] as const) {
      const name = names[field]?.trim();
      if (name && field in properties) profile[field] = [...name].slice(0, MAX_NAME_LENGTH).join('');
    }
    return profile;
  }

  create(
    em: EntityManager,
    person: Names & { email: string; isVouched: boolean },
    { visit }: Change,
  ): Promise<Account> {
    const confirmedAt = person.isVouched ? new Date() : null;
    const values = { ...this.profileOf(em, person), email: person.email, confirmedAt };
    return this.accounts.insert(em, values, visit, 'provider');
  }

  /** Gives an unconfirmed account to the person that the provider vouches for. Whoever registered it keeps no way in. */
  async takeOver(em: EntityManager, account: Account, change: Change): Promise<void> {
    const { visit } = change;
    if (account.passwordHash)
      this.audit.record(em, 'PASSWORD_CHANGED', { accountId: account.id, visit, detail: 'removed' });
    account.passwordHash = null;
    account.unconfirmedEmail = null;
    await this.revoker.revokeAll(em, account, visit);
    await this.factors.removeAll(em, account.id);
    await this.confirm(em, account, change);
  }

  async confirm(em: EntityManager, account: Account, { visit }: Change): Promise<void> {
    if (account.confirmedAt) return;
    account.confirmedAt = new Date();
    await this.links.revoke(em, account.id, { purpose: 'confirmation', email: account.email });
    this.audit.record(em, 'EMAIL_CONFIRMED', { accountId: account.id, visit, detail: account.email });
    this.hooks.publish(em, AccountConfirmed, { account, visit });
  }

  /** The address must be free. */
  async move(em: EntityManager, account: Account, email: string, { visit }: Change): Promise<void> {
    const previousEmail = account.email;
    // Whoever reads the old mailbox keeps no way in.
    await this.links.revoke(em, account.id);
    Object.assign(account, { email, unconfirmedEmail: null, updatedAt: new Date() });
    await this.accounts.flush(em);
    this.audit.record(em, 'EMAIL_CHANGED', { accountId: account.id, visit, detail: email });
    this.hooks.publish(em, AccountEmailChanged, { account, visit }, previousEmail);
  }

  /** Without a match, the role is that of a new account. The directory's word holds for the last admin too. */
  setRole(
    em: EntityManager,
    account: Account,
    matched: string | undefined,
    { provider, visit }: Change,
  ): void {
    if (!provider.role) return;
    // An account outside its domains would keep the role after its owner has left the directory.
    if (provider.domains.length > 0 && !speaksFor(provider, account.email)) return;
    const role = matched ?? (Reflect.get(new this.kind.entity(), 'role') as string);
    if (role === Reflect.get(account, 'role')) return;
    Object.assign(account, { role, updatedAt: new Date() });
    this.audit.record(em, 'ROLE_CHANGED', { accountId: account.id, visit, detail: role });
  }
}
