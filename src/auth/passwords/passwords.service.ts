import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { FieldProblems } from '../../platform/errors/field-problems.js';
import { MailQueue } from '../../platform/mail/mail-queue.js';
import { AccessRevoker } from '../access-revoker.js';
import type { Account } from '../account.entity.js';
import { AccountsService } from '../accounts.service.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { Challenges } from '../challenges/challenges.js';
import { AccountConfirmed, AccountPasswordChanged } from '../hooks/account-events.js';
import { AccountHooks } from '../hooks/account-hooks.js';
import { discreetly } from '../links/discreetly.js';
import { LinkTargets } from '../links/link-targets.js';
import { MailedLinksService } from '../links/mailed-links.service.js';
import { LockoutService } from '../lockout/lockout.service.js';
import { RateLimiter } from '../rate-limits/rate-limiter.js';
import { SessionsService } from '../sessions/sessions.service.js';
import { ProviderRules } from '../sso/providers/provider-rules.js';
import type { Viewer } from '../viewer.js';
import type { Visit } from '../visit.js';
import { CurrentPasswordService } from './current-password.service.js';
import { PasswordHasher } from './password-hasher.js';
import { type NewPassword, PasswordRules } from './password-rules.js';

/** Replaces a password: by mailed link when it is forgotten, or by the current one. */
@Injectable()
export class PasswordsService {
  constructor(
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly rules: PasswordRules,
    private readonly hasher: PasswordHasher,
    private readonly currentPassword: CurrentPasswordService,
    private readonly links: MailedLinksService,
    private readonly targets: LinkTargets,
    private readonly lockout: LockoutService,
    private readonly sessions: SessionsService,
    private readonly challenges: Challenges,
    private readonly revoker: AccessRevoker,
    private readonly mail: MailQueue,
    private readonly providerRules: ProviderRules,
    private readonly limiter: RateLimiter,
    private readonly audit: AuditTrail,
    private readonly hooks: AccountHooks,
  ) {}

  async sendReset(email: string, redirectUrl: string, visit: Visit): Promise<void> {
    const target = this.targets.check('redirectUrl', redirectUrl);
    this.providerRules.assertAllows(email);
    await this.limiter.mail(email, visit);
    return discreetly(() =>
      this.database.transaction(async (em) => {
        const account = await this.accounts.lockByEmail(em, email);
        if (!account || (await this.accounts.isDisabled(em, account))) return;
        await this.links.revoke(em, account.id, { purpose: 'reset' });
        this.links.send(em, { purpose: 'reset', account, target }, visit);
      }),
    );
  }

  /** A password that is refused leaves the token usable. */
  async reset(resetToken: string, password: NewPassword, visit: Visit): Promise<Account> {
    const token = await this.links.find('reset', resetToken, visit);
    this.providerRules.assertAllows(token.email);
    const passwordHash = await this.checkedHash(password);
    return this.database.transaction(async (em) => {
      const account = await this.links.redeem(em, token);
      Object.assign(account, { passwordHash, unconfirmedEmail: null });
      const wasConfirmed = account.confirmedAt !== null;
      // The link has proved the address as well as a confirmation link would, and those give a session.
      account.confirmedAt ??= new Date();
      await this.lockout.lift(em, account);
      await this.revoker.revokeAll(em, account, visit);
      this.audit.record(em, 'PASSWORD_RESET', { accountId: account.id, visit });
      this.hooks.publish(em, AccountPasswordChanged, { account, visit }, 'reset');
      if (!wasConfirmed) this.hooks.publish(em, AccountConfirmed, { account, visit });
      return account;
    });
  }

  async change(
    viewer: Viewer,
    change: NewPassword & { currentPassword?: string | null },
    visit: Visit,
  ): Promise<Account> {
    this.providerRules.assertAllows(viewer.account.email);
    const verified = await this.currentPassword.verifyOwner(viewer, change.currentPassword, visit);
    const passwordHash = await this.checkedHash(change);
    // Not the account's own limit, which a stranger could use up to keep its owner from changing a leaked password.
    await this.limiter.byAddress('MAIL', visit);
    return this.database.transaction(async (em) => {
      const account = await this.currentPassword.lock(em, verified);
      await this.links.revoke(em, account.id, { purpose: 'reset' });
      // A change of address that was begun with the old password may be a thief's.
      if (account.unconfirmedEmail)
        await this.links.revoke(em, account.id, { email: account.unconfirmedEmail });
      Object.assign(account, { passwordHash, unconfirmedEmail: null });
      await this.sessions.endAll(em, account.id, { id: { $ne: viewer.sessionId } });
      await this.challenges.revokeAll(em, account.id);
      this.audit.record(em, 'PASSWORD_CHANGED', { accountId: account.id, visit });
      this.hooks.publish(em, AccountPasswordChanged, { account, visit }, 'change');
      this.mail.enqueue(em, {
        name: 'passwordChange',
        to: account.email,
        language: visit.acceptLanguage,
      });
      return account;
    });
  }

  private checkedHash(password: NewPassword): Promise<string> {
    this.rules.check(new FieldProblems(), password).throwIfAny();
    return this.hasher.hash(password.password);
  }
}
