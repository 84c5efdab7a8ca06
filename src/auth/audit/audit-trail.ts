import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { AccountKind, DEFAULT_KIND } from '../account-kind.js';
import type { Visit } from '../visit.js';
import { type AuditAction, AuditEvent } from './audit-event.entity.js';

interface Circumstances {
  accountId: number | undefined;
  /** Absent for a command. */
  visit?: Visit;
  detail?: string;
}

@Injectable()
export class AuditTrail {
  constructor(private readonly kind: AccountKind) {}

  /** In the transaction of what it records, so that neither exists without the other. */
  record(em: EntityManager, action: `${AuditAction}`, { accountId, visit, detail }: Circumstances): void {
    const { ip, userAgent, userId, admin, apiKey, scimProvider } = visit ?? {};
    em.create(AuditEvent, {
      action: action as AuditAction,
      kind: this.kind.name,
      accountId,
      actorId: admin?.accountId ?? userId,
      actorKind: admin?.kind === DEFAULT_KIND ? undefined : admin?.kind,
      apiKeyName: apiKey?.name,
      scimProvider,
      ip,
      userAgent,
      detail,
    });
  }
}
