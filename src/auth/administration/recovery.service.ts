import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { forbidden, notFound } from '../../platform/errors/app-error.js';
import { AccessRevoker } from '../access-revoker.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { AccountsService } from '../accounts.service.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { SecurityNotices } from '../audit/security-notices.js';
import { type Link, MailedLinksService } from '../links/mailed-links.service.js';
import { LockoutService } from '../lockout/lockout.service.js';
import { RateLimiter } from '../rate-limits/rate-limiter.js';
import { SecondFactors } from '../second-factors/second-factors.js';
import { ProviderRules } from '../sso/providers/provider-rules.js';
import { TotpFactor } from '../totp/totp-factor.entity.js';
import type { Visit } from '../visit.js';

/** Helps an account's owner back in. A command has no `visit`, and no rate limit. */
@Injectable()
export class RecoveryService {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly lockout: LockoutService,
    private readonly links: MailedLinksService,
    private readonly factors: SecondFactors,
    private readonly revoker: AccessRevoker,
    private readonly providerRules: ProviderRules,
    private readonly limiter: RateLimiter,
    private readonly settings: Settings,
    private readonly notices: SecurityNotices,
    private readonly audit: AuditTrail,
  ) {}

  /** Lifts the lock after wrong passwords, and the pause after wrong codes. */
  unlock(id: number, visit?: Visit): Promise<Account> {
    return this.database.transaction(async (em) => {
      const account = await this.accounts.lock(em, id);
      await this.lockout.lift(em, account);
      await em.nativeUpdate(TotpFactor, this.kind.ownerOf(account), {
        failedAttempts: 0,
        blockedUntil: null,
      });
      this.audit.record(em, 'UNLOCKED', { accountId: id, visit });
      return account;
    });
  }

  async sendReset(id: number, visit?: Visit): Promise<Account> {
    const recipient = await this.accounts.find(id);
    if (!recipient) throw notFound(id);
    if (visit) await this.limiter.mail(recipient.email, visit);
    return this.database.transaction(async (em) => {
      const link = await this.beginReset(em, id);
      this.links.send(em, link, visit);
      this.audit.record(em, 'RESET_SENT', { accountId: id, visit });
      return link.account;
    });
  }

  /** For an operator to hand over when no mail can be sent. */
  resetLink(id: number): Promise<string> {
    return this.database.transaction(async (em) => {
      const { link } = this.links.issue(em, await this.beginReset(em, id));
      this.audit.record(em, 'RESET_SENT', { accountId: id, detail: 'link printed' });
      return link;
    });
  }

  async clearSecondFactors(id: number, visit?: Visit): Promise<{ account: Account; hadFactors: boolean }> {
    // Not the account's own limit, which a stranger could use up to keep its owner out.
    if (visit) await this.limiter.byAddress('MAIL', visit);
    return this.database.transaction(async (em) => {
      const account = await this.accounts.lock(em, id);
      const hadFactors = (await this.factors.typesOf(em, account)).length > 0;
      if (!hadFactors) return { account, hadFactors };
      await this.factors.removeAll(em, id);
      // The lost device may be signed in.
      await this.revoker.endSessions(em, id);
      this.notices.send(em, 'SECOND_FACTORS_CLEARED', { account, visit });
      return { account, hadFactors };
    });
  }

  private async beginReset(em: EntityManager, id: number): Promise<Link> {
    const account = await this.accounts.lock(em, id);
    this.providerRules.assertAllows(account.email);
    if (await this.accounts.isDisabled(em, account)) throw forbidden('MUST_BE_ENABLED');
    await this.links.revoke(em, id, { purpose: 'reset' });
    return { purpose: 'reset', account, target: this.kind.pages.resetUrl ?? this.settings.AUTH_RESET_URL };
  }
}
