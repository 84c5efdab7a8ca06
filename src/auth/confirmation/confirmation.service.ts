import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Settings } from '../../config/settings.js';
import { Database } from '../../database/database.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { AccountsService, normalizeEmail } from '../accounts.service.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { discreetly } from '../links/discreetly.js';
import { LinkTargets } from '../links/link-targets.js';
import { invalidToken, MailedLinksService } from '../links/mailed-links.service.js';
import { LockoutService } from '../lockout/lockout.service.js';
import { RateLimiter } from '../rate-limits/rate-limiter.js';
import { SessionsService } from '../sessions/sessions.service.js';
import type { Admission } from '../viewer.js';
import type { Visit } from '../visit.js';

/** Proves that an address is its account's: the first one, or a new one. */
@Injectable()
export class ConfirmationService {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly links: MailedLinksService,
    private readonly targets: LinkTargets,
    private readonly lockout: LockoutService,
    private readonly sessions: SessionsService,
    private readonly settings: Settings,
    private readonly limiter: RateLimiter,
    private readonly audit: AuditTrail,
  ) {}

  /** The page that a confirmation mail will link to: the caller's if it is allowed, or the default. */
  targetFor(confirmUrl: string | null | undefined): string {
    if (confirmUrl) return this.targets.check('confirmUrl', confirmUrl);
    return this.kind.pages.confirmUrl ?? this.settings.AUTH_CONFIRM_URL;
  }

  blocksSignIn(account: Account): boolean {
    return this.settings.AUTH_CONFIRMATION === 'required' && !account.confirmedAt;
  }

  /** Earlier links stay good, so that a stranger cannot void the owner's by asking again. */
  async resend(givenEmail: string, confirmUrl: string, visit: Visit): Promise<void> {
    const target = this.targetFor(confirmUrl);
    const to = normalizeEmail(givenEmail);
    await this.limiter.mail(to, visit);
    return discreetly(() =>
      this.database.transaction(async (em) => {
        const account =
          (await this.accounts.lockIfAny(em, { email: to })) ??
          (await this.accounts.lockIfAny(em, { unconfirmedEmail: to }));
        if (!account || (account.email === to && account.confirmedAt)) return;
        this.links.send(em, { purpose: 'confirmation', account, to, target }, visit);
      }),
    );
  }

  async confirm(confirmationToken: string, visit: Visit): Promise<Admission> {
    const token = await this.links.find('confirmation', confirmationToken, visit);
    return this.database.transaction(async (em) => {
      const account = await this.links.redeem(em, token);
      const isChange = token.email === account.unconfirmedEmail;
      if (isChange) await this.switchAddress(em, account, token.email);
      else if (token.email !== account.email) throw invalidToken();
      account.confirmedAt = new Date();
      this.audit.record(em, isChange ? 'EMAIL_CHANGED' : 'EMAIL_CONFIRMED', {
        accountId: account.id,
        visit,
        detail: token.email,
      });
      await this.links.revoke(em, account.id, { purpose: 'confirmation', email: token.email });
      return {
        account,
        viewer: this.lockout.isLocked(account) ? null : await this.sessions.start(em, account, visit),
      };
    });
  }

  private async switchAddress(em: EntityManager, account: Account, email: string): Promise<void> {
    // Whoever reads the old mailbox keeps no way in.
    await this.links.revoke(em, account.id, { email: account.email });
    Object.assign(account, { email, unconfirmedEmail: null, updatedAt: new Date() });
    await this.accounts.flush(em);
  }
}
