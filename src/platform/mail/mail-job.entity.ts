import { Entity, Index, type Opt, PrimaryKey, Property } from '@mikro-orm/core';
import { randomUUID } from 'node:crypto';
import { SqlIndex } from '../database/sql-index.js';
import { TimestampProperty } from '../database/timestamp-property.js';

/** A mail that is yet to be sent. The row is deleted once it has been, and its link with it. */
@Entity({ tableName: 'mail_jobs' })
@Index({ name: 'mail_jobs_due', properties: ['dueAt'] })
@SqlIndex('mail_jobs_expiry', '(expires_at) where expires_at is not null')
@SqlIndex('mail_jobs_next', '((attempts > 0), (expires_at is null), due_at)')
export class MailJob {
  @PrimaryKey({ type: 'uuid' }) id: Opt<string> = randomUUID();
  @Property({ type: 'text' }) recipient!: string;
  @Property({ type: 'text' }) subject!: string;
  @Property({ type: 'text' }) text!: string;
  @Property({ type: 'text' }) html!: string;
  @Property({ type: 'integer', default: 0 }) attempts: Opt<number> = 0;
  /** When to try next, by the database's clock. While a server sends the mail, the end of its lease. */
  @TimestampProperty({ defaultRaw: 'now()' }) dueAt!: Opt<Date>;
  @Property({ type: 'uuid', nullable: true }) leasedBy: Opt<string> | null = null;
  @TimestampProperty({ nullable: true }) expiresAt: Opt<Date> | null = null;
}
