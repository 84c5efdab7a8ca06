import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { FieldProblems } from '../../platform/errors/field-problems.js';
import { MailQueue } from '../../platform/mail/mail-queue.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { AccountsService } from '../accounts.service.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { normalizeEmail } from '../emails/email-address.js';
import { MailedLinksService } from '../links/mailed-links.service.js';
import { CurrentPasswordService } from '../passwords/current-password.service.js';
import { RateLimiter } from '../rate-limits/rate-limiter.js';
import { notSignedIn } from '../sessions/sessions.service.js';
import { ProviderRules } from '../sso/providers/provider-rules.js';
import type { Viewer } from '../viewer.js';
import type { Visit } from '../visit.js';
import { ConfirmationService } from './confirmation.service.js';

export interface EmailChange {
  currentPassword?: string | null;
  email: string;
  confirmUrl?: string | null;
}

/** Starts a change of address, which `ConfirmationService` completes. */
@Injectable()
export class EmailChangeService {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly currentPassword: CurrentPasswordService,
    private readonly confirmation: ConfirmationService,
    private readonly links: MailedLinksService,
    private readonly mail: MailQueue,
    private readonly providerRules: ProviderRules,
    private readonly limiter: RateLimiter,
    private readonly audit: AuditTrail,
  ) {}

  async request(viewer: Viewer, change: EmailChange, visit: Visit): Promise<Account> {
    const { id: accountId, email: from } = viewer.account;
    const target = this.confirmation.targetFor(change.confirmUrl);
    this.providerRules.assertMayMove(from, change.email);
    const verified = await this.currentPassword.verifyOwner(viewer, change.currentPassword, visit);
    await this.limiter.taken(this.kind.name, accountId, visit);
    const to = normalizeEmail(change.email);
    const problems = new FieldProblems();
    await this.accounts.checkNewEmail(problems, to);
    problems.throwIfAny();
    // Both addresses get a mail.
    await this.limiter.mail(to, visit);
    await this.limiter.byAccount('MAIL', verified.email);

    return this.database.transaction(async (em) => {
      const account = await this.currentPassword.lock(em, verified);
      // An admin may have come between since the request began.
      if (await this.accounts.isDisabled(em, account)) throw notSignedIn();
      if (account.unconfirmedEmail)
        await this.links.revoke(em, accountId, { email: account.unconfirmedEmail });
      await this.links.revoke(em, accountId, { purpose: 'reset' });
      account.unconfirmedEmail = to;
      this.audit.record(em, 'EMAIL_CHANGE_REQUESTED', { accountId, visit, detail: to });
      this.links.send(em, { purpose: 'confirmation', account, to, target }, visit);
      this.mail.enqueue(em, {
        name: 'emailChange',
        to: account.email,
        language: visit.acceptLanguage,
        values: { newEmail: to },
      });
      return account;
    });
  }
}
