import type { EntityManager } from '@mikro-orm/postgresql';
import { randomBytes } from 'node:crypto';
import { FieldProblems } from '../../../../platform/errors/field-problems.js';
import type { Account } from '../../../account.entity.js';
import { normalizeEmail } from '../../../emails/email-address.js';
import type { Visit } from '../../../visit.js';
import { SsoIdentity } from '../../identities/sso-identity.entity.js';
import type { SsoProvider } from '../../providers/provider-options.js';
import { speaksFor } from '../../providers/sso-providers.js';
import type { Changes } from '../requests/changes.js';
import { badRequest, conflict } from '../scim-error.js';
import type { ScimServices } from '../scim-services.js';
import { ScimUser } from '../scim-user.entity.js';
import type { LockedUser } from './locked-user.js';

/** Decides which address a user has, and keeps it within the provider's domains. */
export class Addresses {
  constructor(
    private readonly services: ScimServices,
    private readonly provider: SsoProvider,
  ) {}

  assertUsable(email: string): void {
    if (!speaksFor(this.provider, email)) {
      const domains = this.provider.domains.join(', ');
      throw badRequest(
        'invalidValue',
        `The address, from emails or else userName, must be at one of: ${domains}.`,
      );
    }
    const problems = new FieldProblems();
    this.services.accounts.checkEmailFormat(problems, email);
    problems.throwIfAny();
  }

  /** Moves the account if the changes give it another address, which `holder` has now. */
  async follow(user: LockedUser, changes: Changes, holder: Account | null): Promise<void> {
    const { em, account, visit } = user;
    const email = normalizeEmail(addressAfter(user, changes));
    if (email === normalizeEmail(account.email)) return;
    this.assertUsable(email);
    if (holder) await this.release(em, holder, visit);
    await this.services.directory.move(em, account, email, { provider: this.provider, visit });
  }

  /** Only a deleted user gives its address up. Its account stays, disabled, at one that no mail can reach. */
  async release(em: EntityManager, account: Account, visit: Visit): Promise<void> {
    const { kind, directory, audit } = this.services;
    const owner = kind.ownerOf(account);
    const deletions = await em.count(ScimUser, { ...owner, provider: this.provider.id, state: 'deleted' });
    if (deletions === 0) throw conflict('Another user has this address.');

    const parked = `${account.email}.${randomBytes(4).toString('hex')}.invalid`;
    await directory.move(em, account, parked, { provider: this.provider, visit });
    // If it is the same person after all, their sign-in must find the new account.
    for (const identity of await em.find(SsoIdentity, owner)) {
      em.remove(identity);
      audit.record(em, 'IDENTITY_UNLINKED', { accountId: account.id, visit, detail: identity.provider });
    }
  }
}

function addressAfter({ account, record }: LockedUser, { email, userName }: Changes): string {
  if (email) return email;
  const hasEmails = email === undefined && Boolean(record.email);
  const isNamedByAddress = normalizeEmail(record.userName) === normalizeEmail(account.email);
  return userName && isNamedByAddress && !hasEmails ? userName : account.email;
}
