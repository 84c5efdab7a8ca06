import { Entity, type Opt, PrimaryKey, Property } from '@mikro-orm/core';
import { randomUUID } from 'node:crypto';
import { TimestampProperty } from '../database/timestamp-property.js';

/** A mail that is yet to be sent. The row is deleted once it has been, and its link with it. */
@Entity({ tableName: 'mail_jobs' })
export class MailJob {
  @PrimaryKey({ type: 'uuid' }) id: Opt<string> = randomUUID();
  @Property({ type: 'text' }) recipient!: string;
  @Property({ type: 'text' }) subject!: string;
  @Property({ type: 'text' }) text!: string;
  @Property({ type: 'text' }) html!: string;
  @Property({ type: 'integer' }) attempts: Opt<number> = 0;
  /** When to try next, by the database's clock. While a server sends the mail, the end of its lease. */
  @TimestampProperty({ defaultRaw: 'now()' }) dueAt!: Opt<Date>;
  @Property({ type: 'uuid', nullable: true }) leasedBy: Opt<string> | null = null;
  @TimestampProperty({ nullable: true }) expiresAt: Opt<Date> | null = null;
}
