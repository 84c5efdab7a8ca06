import { Entity, type Opt, PrimaryKey, Property } from '@mikro-orm/core';

const TIMESTAMP = { type: 'datetime', length: 3 } as const;

/** What every kind of account has. A kind extends it with its own table and columns. */
@Entity({ abstract: true })
export abstract class Account {
  @PrimaryKey({ type: 'integer' }) id!: number;

  /** Trimmed and in lower case. */
  @Property({ type: 'text', unique: true }) email!: string;

  /** Null until a password is set. `hidden` columns are not loaded with a request's session. */
  @Property({ type: 'text', nullable: true, hidden: true }) passwordHash?: string | null = null;

  @Property({ ...TIMESTAMP, nullable: true }) confirmedAt: Opt<Date> | null = null;
  @Property({ type: 'text', nullable: true }) unconfirmedEmail: Opt<string> | null = null;

  @Property({ type: 'integer', default: 0 }) failedAttempts: Opt<number> = 0;
  @Property({ ...TIMESTAMP, nullable: true }) lockedAt: Opt<Date> | null = null;

  @Property({ type: 'integer', default: 0 }) signInCount: Opt<number> = 0;
  @Property({ ...TIMESTAMP, nullable: true }) currentSignInAt: Opt<Date> | null = null;
  @Property({ ...TIMESTAMP, nullable: true }) lastSignInAt: Opt<Date> | null = null;
  @Property({ type: 'text', nullable: true }) currentSignInIp: Opt<string> | null = null;
  @Property({ type: 'text', nullable: true }) lastSignInIp: Opt<string> | null = null;

  @Property(TIMESTAMP) createdAt: Opt<Date> = new Date();
  @Property({ ...TIMESTAMP, onUpdate: () => new Date() }) updatedAt: Opt<Date> = new Date();
}
