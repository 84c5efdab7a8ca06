import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import sql, { type Sql } from 'sql-template-tag';
import { where } from '../database/conditions.js';
import { Database } from '../database/database.js';
import { BackgroundJobs } from '../runtime/background-jobs.js';
import type { OutgoingMail } from './mail-transport.js';

const LEASE_MS = 20_000;
const RENEW_EVERY_MS = 2000;
// Leases also lapse while the database is away. Once it is back, their holders get this long to renew them.
const TAKE_OVER_AFTER_MS = 5000;

export interface Choice {
  includesRetries: boolean;
  isNewestFirst: boolean;
  exceptRecipients: string[];
}

/**
 * Lends each queued mail to one server at a time. Every step is one statement, so a send holds no
 * transaction and no connection, and the mail of a server that dies falls due again by itself.
 */
@Injectable()
export class MailLeases {
  private readonly holder = randomUUID();
  private readonly held = new Set<string>();
  private reachableSince?: number;

  constructor(
    private readonly database: Database,
    jobs: BackgroundJobs,
  ) {
    jobs.register({ name: 'mail leases', intervalMs: RENEW_EVERY_MS, run: () => this.renew() });
  }

  /** First tries go before retries, and mail with a link, which someone is waiting for, before the rest. */
  async claim({
    includesRetries,
    isNewestFirst,
    exceptRecipients,
  }: Choice): Promise<OutgoingMail | undefined> {
    const isClaimable = where(
      sql`due_at <= now()`,
      sql`(expires_at is null or expires_at > now())`,
      sql`id <> all(${[...this.held]})`,
      sql`recipient <> all(${exceptRecipients})`,
      !includesRetries && sql`attempts = 0`,
      !this.mayTakeOver() && sql`leased_by is null`,
    );
    const [mail] = await this.run<OutgoingMail>(sql`
      update mail_jobs set leased_by = ${this.holder}, due_at = ${fromNow(LEASE_MS)}
      where id = (
        select id from mail_jobs ${isClaimable}
        order by attempts > 0, expires_at is null, ${isNewestFirst ? sql`due_at desc` : sql`due_at`}
        limit 1 for update skip locked
      )
      returning id, recipient, subject, text, html, attempts`);
    if (mail) this.held.add(mail.id);
    return mail;
  }

  async remove(id: string): Promise<void> {
    await this.run(sql`delete from mail_jobs where id = ${id}`);
    this.held.delete(id);
  }

  async handBack(id: string, attempts: number, waitMs: number): Promise<void> {
    await this.run(sql`
      update mail_jobs set leased_by = null, attempts = ${attempts}, due_at = ${fromNow(waitMs)}
      where id = ${id} and leased_by = ${this.holder}`);
    this.held.delete(id);
  }

  private async renew(): Promise<void> {
    if (this.held.size === 0) return;
    await this.run(sql`
      update mail_jobs set due_at = ${fromNow(LEASE_MS)}
      where id = any(${[...this.held]}) and leased_by = ${this.holder}`);
  }

  private mayTakeOver(): boolean {
    return this.reachableSince !== undefined && performance.now() - this.reachableSince > TAKE_OVER_AFTER_MS;
  }

  // With priority, so that a lease does not lapse behind slow reads.
  private async run<Row>(statement: Sql): Promise<Row[]> {
    try {
      const rows = await this.database.priorityRows<Row>(statement);
      this.reachableSince ??= performance.now();
      return rows;
    } catch (error) {
      this.reachableSince = undefined;
      throw error;
    }
  }
}

function fromNow(milliseconds: number): Sql {
  return sql`now() + ${milliseconds} * interval '1 millisecond'`;
}
