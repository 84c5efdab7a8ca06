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
    const { ip, userAgent, userId: actorId } = visit ?? {};
    em.create(AuditEvent, {
      action: action as AuditAction,
      kind: this.kind.name,
      accountId,
      actorId,
      ip,
      userAgent,
      detail: withActor(detail, visit),
    });
  }
}

// `actorId` is a user's, so an admin of another kind is named in the detail.
function withActor(detail: string | undefined, visit: Visit | undefined): string | undefined {
  const admin = visit?.admin;
  if (!admin || admin.kind === DEFAULT_KIND) return detail;
  const actor = `by ${admin.kind} ${admin.accountId}`;
  return detail ? `${detail}, ${actor}` : actor;
}

/** A regular expression for the details that name such an admin; by default, any. */
export function actorPattern(kind = '[A-Za-z0-9]+', accountId = '[0-9]+'): string {
  return `(^|, )by ${kind} ${accountId}$`;
}
