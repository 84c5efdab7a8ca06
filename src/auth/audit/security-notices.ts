import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { MailQueue } from '../../platform/mail/mail-queue.js';
import type { Account } from '../account.entity.js';
import type { Visit } from '../visit.js';
import type { AuditAction } from './audit-event.entity.js';
import { AuditTrail } from './audit-trail.js';

const MAIL_BY_ACTION = {
  TOTP_ENABLED: 'totpEnabled',
  TOTP_REMOVED: 'totpRemoved',
  RECOVERY_CODES_REPLACED: 'recoveryCodesReplaced',
  RECOVERY_CODE_USED: 'recoveryCodeUsed',
  CODES_BLOCKED: 'codesBlocked',
  PASSKEY_ADDED: 'passkeyAdded',
  PASSKEY_REMOVED: 'passkeyRemoved',
  SECOND_FACTORS_CLEARED: 'secondFactorsCleared',
  IDENTITY_LINKED: 'ssoIdentityLinked',
  IDENTITY_UNLINKED: 'ssoIdentityUnlinked',
  API_KEY_CREATED: 'apiKeyCreated',
  DATA_EXPORTED: 'dataExported',
} satisfies Partial<Record<AuditAction, string>>;

interface Notice {
  account: Account;
  /** Absent for a command. */
  visit?: Visit;
  /** For the audit trail alone: in a mail, a thief's name for a key could pass for our own words. */
  detail?: string;
}

/** Puts an event on the audit trail, and tells the account's owner by mail. */
@Injectable()
export class SecurityNotices {
  constructor(
    private readonly audit: AuditTrail,
    private readonly mail: MailQueue,
  ) {}

  send(em: EntityManager, action: keyof typeof MAIL_BY_ACTION, { account, visit, detail }: Notice): void {
    this.audit.record(em, action, { accountId: account.id, visit, detail });
    this.mail.enqueue(em, {
      name: MAIL_BY_ACTION[action],
      to: account.email,
      language: visit?.acceptLanguage,
    });
  }
}
