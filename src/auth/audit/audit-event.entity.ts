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
  SECOND_FACTOR_REQUESTED = 'SECOND_FACTOR_REQUESTED',
  REAUTHENTICATED = 'REAUTHENTICATED',
  REAUTHENTICATION_FAILED = 'REAUTHENTICATION_FAILED',
  TOTP_ENABLED = 'TOTP_ENABLED',
  TOTP_REMOVED = 'TOTP_REMOVED',
  RECOVERY_CODES_REPLACED = 'RECOVERY_CODES_REPLACED',
  RECOVERY_CODE_USED = 'RECOVERY_CODE_USED',
  CODES_BLOCKED = 'CODES_BLOCKED',
  PASSKEY_ADDED = 'PASSKEY_ADDED',
  PASSKEY_RENAMED = 'PASSKEY_RENAMED',
  PASSKEY_REMOVED = 'PASSKEY_REMOVED',
  SECOND_FACTORS_CLEARED = 'SECOND_FACTORS_CLEARED',
  IDENTITY_LINKED = 'IDENTITY_LINKED',
  IDENTITY_UNLINKED = 'IDENTITY_UNLINKED',
  API_KEY_CREATED = 'API_KEY_CREATED',
  API_KEY_REVOKED = 'API_KEY_REVOKED',
  DATA_EXPORTED = 'DATA_EXPORTED',
  INVITED = 'INVITED',
  DISABLED = 'DISABLED',
  ENABLED = 'ENABLED',
  RESET_SENT = 'RESET_SENT',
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
  /** Null for a user, whom every actor of release 0.1.0 was. */
  @Property({ type: 'text', nullable: true }) actorKind?: string | null;
  /** By its name, since a revoked key is deleted. */
  @Property({ type: 'text', nullable: true }) apiKeyName?: string | null;
  @Property({ type: 'text', nullable: true }) scimProvider?: string | null;
  @Property({ type: 'text', nullable: true }) ip?: string | null;
  @Property({ type: 'text', nullable: true }) userAgent?: string | null;
  @Property({ type: 'text', nullable: true }) detail?: string | null;
}
