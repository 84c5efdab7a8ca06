import { Entity, type Opt, PrimaryKey, Property } from '@mikro-orm/core';
import { TimestampProperty } from '../platform/database/timestamp-property.js';

/** What every kind of account has. A kind extends it with its own table and columns. */
@Entity({ abstract: true })
export abstract class Account {
  @PrimaryKey({ type: 'integer' }) id!: number;

  /** As `normalizeEmail` spells it, unless release 0.1.0 stored it. */
  @Property({ type: 'text', unique: true }) email!: string;

  /** Null until a password is set. `hidden` columns are not loaded with a request's session. */
  @Property({ type: 'text', nullable: true, hidden: true }) passwordHash?: string | null = null;

  @TimestampProperty({ nullable: true }) confirmedAt: Opt<Date> | null = null;
  @Property({ type: 'text', nullable: true }) unconfirmedEmail: Opt<string> | null = null;

  @Property({ type: 'integer', default: 0 }) failedAttempts: Opt<number> = 0;
  @TimestampProperty({ nullable: true }) lockedAt: Opt<Date> | null = null;

  @Property({ type: 'integer', default: 0 }) signInCount: Opt<number> = 0;
  @TimestampProperty({ nullable: true }) currentSignInAt: Opt<Date> | null = null;
  @TimestampProperty({ nullable: true }) lastSignInAt: Opt<Date> | null = null;
  @Property({ type: 'text', nullable: true }) currentSignInIp: Opt<string> | null = null;
  @Property({ type: 'text', nullable: true }) lastSignInIp: Opt<string> | null = null;

  @TimestampProperty() createdAt: Opt<Date> = new Date();

  /** Public, so sign-ins and failed guesses must not move it: that would tie an email to its account. */
  @TimestampProperty() updatedAt: Opt<Date> = new Date();
}
