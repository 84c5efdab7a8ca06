import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { AccountsService } from './accounts.service.js';
import { AuditTrail } from './audit/audit-trail.js';
import { AccountDeleted } from './hooks/account-events.js';
import { AccountHooks } from './hooks/account-hooks.js';
import { MailedLinksService } from './links/mailed-links.service.js';
import { SessionsService } from './sessions/sessions.service.js';
import type { Visit } from './visit.js';

/** Sessions and tokens of all kinds share tables, so no foreign key removes them with their account. */
@Injectable()
export class AccountRemovalService {
  constructor(
    private readonly accounts: AccountsService,
    private readonly sessions: SessionsService,
    private readonly links: MailedLinksService,
    private readonly audit: AuditTrail,
    private readonly hooks: AccountHooks,
  ) {}

  async remove(em: EntityManager, accountId: number, visit?: Visit): Promise<void> {
    const account = await this.accounts.lock(em, accountId);
    this.hooks.publish(em, AccountDeleted, { account, visit });
    em.remove(account);
    await this.sessions.endAll(em, accountId);
    await this.links.revoke(em, accountId);
    this.audit.record(em, 'ACCOUNT_DELETED', { accountId, visit });
  }
}
