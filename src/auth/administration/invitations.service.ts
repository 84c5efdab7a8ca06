import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { forbidden, invalidField } from '../../platform/errors/app-error.js';
import { FieldProblems } from '../../platform/errors/field-problems.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { AccountsService } from '../accounts.service.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { normalizeEmail } from '../emails/email-address.js';
import { LinkTargets } from '../links/link-targets.js';
import { MailedLinksService } from '../links/mailed-links.service.js';
import { RateLimiter } from '../rate-limits/rate-limiter.js';
import { SsoIdentity } from '../sso/identities/sso-identity.entity.js';
import { ProviderRules } from '../sso/providers/provider-rules.js';
import type { Visit } from '../visit.js';

export interface Invitation {
  email: string;
  redirectUrl?: string | null;
}

/** The values for the kind's own columns: all for a new account, or those that change a `stored` one. */
export type ProfileReader = (problems: FieldProblems, stored: Account | null) => object;

/** Makes an account without a password, and mails a link that sets one. */
@Injectable()
export class InvitationsService {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly links: MailedLinksService,
    private readonly targets: LinkTargets,
    private readonly providerRules: ProviderRules,
    private readonly limiter: RateLimiter,
    private readonly settings: Settings,
    private readonly audit: AuditTrail,
  ) {}

  async invite(invitation: Invitation, readProfile: ProfileReader, visit: Visit): Promise<Account> {
    const target = this.targetFor(invitation);
    const email = normalizeEmail(invitation.email);
    this.providerRules.assertAllows(email);
    await this.limiter.mail(email, visit);

    return this.database.transaction(async (em) => {
      const problems = new FieldProblems();
      const isWellFormed = this.accounts.checkEmailFormat(problems, email);
      const holder = isWellFormed ? await this.accounts.lockAddress(em, email) : null;
      if (holder && !(await this.isUnclaimed(em, holder))) throw invalidField('email', 'TAKEN');
      const profile = readProfile(problems, holder);
      problems.throwIfAny();

      if (holder) await this.renew(em, holder, profile);
      const account = holder ?? (await this.accounts.insert(em, { ...profile, email }, visit));
      this.links.send(em, { purpose: 'accountInvitation', account, target }, visit);
      this.audit.record(em, 'INVITED', { accountId: account.id, visit, detail: account.email });
      return account;
    });
  }

  private targetFor({ redirectUrl }: Invitation): string {
    if (redirectUrl) return this.targets.check('redirectUrl', redirectUrl);
    return this.kind.pages.inviteUrl ?? this.settings.AUTH_INVITE_URL;
  }

  /** A sign-in that was refused can leave an identity, whose owner would get what is meant for the invited. */
  private async isUnclaimed(em: EntityManager, account: Account): Promise<boolean> {
    if (!awaitsInvitation(account)) return false;
    return (await em.count(SsoIdentity, this.kind.ownerOf(account))) === 0;
  }

  private async renew(em: EntityManager, account: Account, profile: object): Promise<void> {
    if (await this.accounts.isDisabled(em, account)) throw forbidden('MUST_BE_ENABLED');
    await this.links.revoke(em, account.id, { purpose: 'reset' });
    const isChanged = Object.entries(profile).some(([name, value]) => Reflect.get(account, name) !== value);
    if (!isChanged) return;
    Object.assign(account, profile, { updatedAt: new Date() });
    await this.accounts.flush(em);
  }
}

export function awaitsInvitation({ passwordHash, signInCount }: Account): boolean {
  return !passwordHash && signInCount === 0;
}
