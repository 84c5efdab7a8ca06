import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { invalidField } from '../../platform/errors/app-error.js';
import { FieldProblems } from '../../platform/errors/field-problems.js';
import { MailQueue } from '../../platform/mail/mail-queue.js';
import { AccessRevoker } from '../access-revoker.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { AccountsService } from '../accounts.service.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { ConfirmationService } from '../confirmation/confirmation.service.js';
import { normalizeEmail } from '../emails/email-address.js';
import { AccountConfirmed, AccountEmailChanged } from '../hooks/account-events.js';
import { AccountHooks } from '../hooks/account-hooks.js';
import { AccountToken, isRepeated } from '../links/account-token.entity.js';
import { MailedLinksService } from '../links/mailed-links.service.js';
import { RateLimiter } from '../rate-limits/rate-limiter.js';
import type { Visit } from '../visit.js';
import { awaitsInvitation } from './invitations.service.js';

/** Lets an admin replace an account's address, or vouch for it. */
@Injectable()
export class AddressesService {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly confirmation: ConfirmationService,
    private readonly links: MailedLinksService,
    private readonly revoker: AccessRevoker,
    private readonly mail: MailQueue,
    private readonly limiter: RateLimiter,
    private readonly settings: Settings,
    private readonly audit: AuditTrail,
    private readonly hooks: AccountHooks,
  ) {}

  /** Nobody has proved the new address, so it is unconfirmed. */
  async correct(id: number, typedEmail: string, visit: Visit): Promise<Account> {
    const email = normalizeEmail(typedEmail);
    const problems = new FieldProblems();
    this.accounts.checkEmailFormat(problems, email);
    problems.throwIfAny();
    // Not the old address's limit, which whoever reads that mailbox could use up to keep the account.
    await this.limiter.mail(email, visit);

    return this.database.transaction(async (em) => {
      const holder = await this.accounts.lockAddress(em, email);
      if (holder?.id === id) return holder;
      if (holder) throw invalidField('email', 'TAKEN');
      const account = await this.accounts.lock(em, id);
      const previousEmail = account.email;
      await this.links.revoke(em, id);
      Object.assign(account, { email, confirmedAt: null, unconfirmedEmail: null, updatedAt: new Date() });
      await this.accounts.flush(em);

      // It does not name the new address, since a mistyped one is a stranger's.
      this.mail.enqueue(em, { name: 'emailCorrected', to: previousEmail, language: visit.acceptLanguage });
      await this.askToConfirm(em, account, visit);
      this.audit.record(em, 'EMAIL_CHANGED', { accountId: id, visit, detail: email });
      this.hooks.publish(em, AccountEmailChanged, { account, visit }, previousEmail);
      return account;
    });
  }

  confirm(id: number, visit: Visit): Promise<Account> {
    return this.database.transaction(async (em) => {
      const account = await this.accounts.lock(em, id);
      if (account.confirmedAt) return account;
      // An admin vouches for the address, and cannot know which of the passwords is its owner's.
      if (await this.hasRivalPasswords(em, account)) {
        account.passwordHash = null;
        account.unconfirmedEmail = null;
        await this.revoker.revokeAll(em, account, visit);
        this.audit.record(em, 'PASSWORD_CHANGED', { accountId: id, visit, detail: 'removed' });
      }
      await this.links.revoke(em, id, { purpose: 'confirmation', email: account.email });
      account.confirmedAt = new Date();
      this.audit.record(em, 'EMAIL_CONFIRMED', { accountId: id, visit, detail: account.email });
      this.hooks.publish(em, AccountConfirmed, { account, visit });
      return account;
    });
  }

  private async askToConfirm(em: EntityManager, account: Account, visit: Visit): Promise<void> {
    // A new invitation confirms the address, and gives the password that this link would not.
    if (this.settings.AUTH_CONFIRMATION === 'off' || awaitsInvitation(account)) return;
    if (await this.accounts.isDisabled(em, account)) return;
    const target = this.confirmation.targetFor(undefined);
    this.links.send(em, { purpose: 'confirmation', account, target }, visit);
  }

  private async hasRivalPasswords(em: EntityManager, account: Account): Promise<boolean> {
    const tokens = await em.find(AccountToken, { ...this.kind.ownerOf(account), purpose: 'confirmation' });
    const repeats = tokens.map(({ registration }) => registration).filter(isRepeated);
    return account.passwordHash != null && repeats.some((one) => one.passwordHash !== account.passwordHash);
  }
}
