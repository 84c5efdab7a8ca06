import { BigIntType, Entity, Index, type Opt, PrimaryKey, Property } from '@mikro-orm/core';
import { TimestampProperty } from '../../platform/database/timestamp-property.js';

export enum AuditAction {
  ACCOUNT_CREATED = 'ACCOUNT_CREATED',
  ACCOUNT_DELETED = 'ACCOUNT_DELETED',
  SIGNED_IN = 'SIGNED_IN',
  SIGN_IN_FAILED = 'SIGN_IN_FAILED',
  SIGNED_OUT = 'SIGNED_OUT',
  SESSIONS_REVOKED = 'SESSIONS_REVOKED',
  TOKEN_REPLAYED = 'TOKEN_REPLAYED',
  LOCKED = 'LOCKED',
  UNLOCKED = 'UNLOCKED',
  PASSWORD_RESET = 'PASSWORD_RESET',
  PASSWORD_CHANGED = 'PASSWORD_CHANGED',
  EMAIL_CHANGE_REQUESTED = 'EMAIL_CHANGE_REQUESTED',
  EMAIL_CONFIRMED = 'EMAIL_CONFIRMED',
  EMAIL_CHANGED = 'EMAIL_CHANGED',
  ROLE_CHANGED = 'ROLE_CHANGED',
}

/** It has no foreign key, because it outlives its account. */
@Entity({ tableName: 'audit_events' })
@Index({ name: 'audit_events_by_account', properties: ['accountId', 'id'] })
@Index({ name: 'audit_events_by_time', properties: ['at'] })
export class AuditEvent {
  @PrimaryKey({ type: new BigIntType('number'), generated: 'by default as identity' }) id!: number;
  @TimestampProperty() at: Opt<Date> = new Date();
  @Property({ type: 'text' }) action!: AuditAction;
  @Property({ type: 'text' }) kind!: string;
  @Property({ type: 'integer', nullable: true }) accountId?: number | null;
  @Property({ type: 'integer', nullable: true }) actorId?: number | null;
  @Property({ type: 'text', nullable: true }) ip?: string | null;
  @Property({ type: 'text', nullable: true }) userAgent?: string | null;
  @Property({ type: 'text', nullable: true }) detail?: string | null;
}
