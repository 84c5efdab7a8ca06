import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { invalidField } from '../../platform/errors/app-error.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { AccountsService } from '../accounts.service.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { normalizeEmail } from '../emails/email-address.js';
import { AccountConfirmed, AccountEmailChanged } from '../hooks/account-events.js';
import { AccountHooks } from '../hooks/account-hooks.js';
import { discreetly } from '../links/discreetly.js';
import { LinkTargets } from '../links/link-targets.js';
import { invalidToken, MailedLinksService } from '../links/mailed-links.service.js';
import { RateLimiter } from '../rate-limits/rate-limiter.js';
import { PendingRegistrations } from '../registration/pending-registrations.js';
import { saveColumnValues } from '../registration/profile-columns.js';
import { SessionGate } from '../sessions/session-gate.js';
import { SsoIdentity } from '../sso/identities/sso-identity.entity.js';
import { ProviderRules } from '../sso/providers/provider-rules.js';
import type { Admission } from '../viewer.js';
import type { Visit } from '../visit.js';
import { ConfirmationProof, type Proof, wrongPassword } from './confirmation-proof.js';

/** Proves that an address is its account's: the first one, or a new one. */
@Injectable()
export class ConfirmationService {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly proof: ConfirmationProof,
    private readonly pending: PendingRegistrations,
    private readonly links: MailedLinksService,
    private readonly targets: LinkTargets,
    private readonly gate: SessionGate,
    private readonly settings: Settings,
    private readonly providerRules: ProviderRules,
    private readonly limiter: RateLimiter,
    private readonly audit: AuditTrail,
    private readonly hooks: AccountHooks,
  ) {}

  /** The page that a confirmation mail will link to: the caller's if it is allowed, or the default. */
  targetFor(confirmUrl: string | null | undefined): string {
    if (confirmUrl) return this.targets.check('confirmUrl', confirmUrl);
    return this.kind.pages.confirmUrl ?? this.settings.AUTH_CONFIRM_URL;
  }

  /** Only where nobody gets a session at sign-up can a new address be answered like a taken one. */
  get hidesTakenAddresses(): boolean {
    return this.settings.AUTH_STRICT && this.settings.AUTH_CONFIRMATION === 'required';
  }

  /** Earlier links stay good, so that a stranger cannot void the owner's by asking again. */
  async resend(email: string, confirmUrl: string, visit: Visit): Promise<void> {
    const target = this.targetFor(confirmUrl);
    await this.limiter.mail(email, visit);
    return discreetly(() =>
      this.database.transaction(async (em) => {
        const holder = await this.accounts.lockByEmail(em, email);
        const account = holder ?? (await this.accounts.lockByEmail(em, email, 'unconfirmedEmail'));
        if (!account || holder?.confirmedAt || (await this.accounts.isDisabled(em, account))) return;
        const to = holder ? account.email : account.unconfirmedEmail!;
        this.links.send(em, { purpose: 'confirmation', account, to, target, isResent: true }, visit);
      }),
    );
  }

  /** A proof that is refused leaves the token usable. */
  async confirm(confirmationToken: string, proof: Proof, visit: Visit): Promise<Admission> {
    const token = await this.links.find('confirmation', confirmationToken, visit);
    const checked = await this.accounts.find(token.accountId);
    if (!checked) throw invalidToken();
    const isFirstAddress = token.email === checked.email && !checked.confirmedAt;
    const { first, repeats } = isFirstAddress ? await this.pending.of(checked.id) : { repeats: [] };
    // Whoever linked an identity to an unconfirmed address may be a stranger, and would keep it.
    const requireProof = proof.requireProof || (isFirstAddress && (await this.hasIdentity(checked)));
    // Hashing is slow, so it happens before the row is locked.
    const repeat = await this.proof.check(
      { token, account: checked, repeats },
      { ...proof, requireProof },
      visit,
    );

    const redeem = async (em: EntityManager): Promise<{ account: Account }> => {
      const account = await this.links.redeem(em, token);
      const { email: previousEmail, confirmedAt: previouslyConfirmedAt } = account;
      const isChange = token.email === account.unconfirmedEmail;
      if (!isChange && token.email !== account.email) throw invalidToken();
      if (repeat && account.confirmedAt) throw invalidToken();
      const isProofStale = !repeat && proof.password != null && account.passwordHash !== checked.passwordHash;
      if (isProofStale) throw wrongPassword();

      if (isChange) await this.switchAddress(em, account, token.email);
      else if (repeat) await this.pending.handOver(em, account, { first, repeat }, visit);
      else if (first) await saveColumnValues(em, account, first.profile);
      account.confirmedAt = new Date();
      this.audit.record(em, isChange ? 'EMAIL_CHANGED' : 'EMAIL_CONFIRMED', {
        accountId: account.id,
        visit,
        detail: token.email,
      });
      await this.links.revoke(em, account.id, { purpose: 'confirmation', email: token.email });
      if (isChange) this.hooks.publish(em, AccountEmailChanged, { account, visit }, previousEmail);
      if (!previouslyConfirmedAt) this.hooks.publish(em, AccountConfirmed, { account, visit });
      return { account };
    };
    return this.gate.signInAfter(redeem, 'confirmation', visit);
  }

  private async hasIdentity(account: Account): Promise<boolean> {
    return (await this.database.orm.em.fork().count(SsoIdentity, this.kind.ownerOf(account))) > 0;
  }

  private async switchAddress(em: EntityManager, account: Account, email: string): Promise<void> {
    this.providerRules.assertMayMove(account.email, email);
    // The unique index does not see that an old spelling is the same address.
    const holder = await this.accounts.lockByEmail(em, normalizeEmail(email));
    if (holder && holder !== account) throw invalidField('email', 'TAKEN');
    // Whoever reads the old mailbox keeps no way in.
    await this.links.revoke(em, account.id, { email: account.email });
    Object.assign(account, { email: normalizeEmail(email), unconfirmedEmail: null, updatedAt: new Date() });
    await this.accounts.flush(em);
  }
}
