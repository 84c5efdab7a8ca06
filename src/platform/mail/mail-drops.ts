import { Injectable } from '@nestjs/common';
import { Counter } from 'prom-client';
import sql from 'sql-template-tag';
import { Database } from '../database/database.js';
import { BackgroundJobs } from '../runtime/background-jobs.js';
import { Log } from '../telemetry/log.js';
import { Metrics } from '../telemetry/metrics.js';

const SWEEP_EVERY_MS = 5000;
const BATCH_SIZE = 1000;

const MESSAGES = {
  recipient: 'A mail is dropped, because its recipient does not exist',
  expired: 'A mail is dropped, because its link expired before it could be sent',
};

/** Accounts for mail that leaves the queue unsent, and drops expired mail, with or without a mail server. */
@Injectable()
export class MailDrops {
  private readonly counter: Counter;

  constructor(
    private readonly database: Database,
    private readonly log: Log,
    metrics: Metrics,
    jobs: BackgroundJobs,
  ) {
    this.counter = new Counter({
      name: 'airside_mail_dropped_total',
      help: 'Mail that left the queue unsent, by reason.',
      labelNames: ['reason'],
      registers: [metrics.registry],
    });
    // An alert on a counter's increase misses the first drop unless the series starts at zero.
    for (const reason of Object.keys(MESSAGES)) this.counter.inc({ reason }, 0);
    jobs.register({
      name: 'mail expiry',
      intervalMs: SWEEP_EVERY_MS,
      run: (stopping) => this.dropExpired(stopping),
    });
  }

  report(reason: keyof typeof MESSAGES, details: { mail: string; attempts: number; cause?: string }): void {
    this.counter.inc({ reason });
    this.log.warn({ ...details, reason }, MESSAGES[reason]);
  }

  private async dropExpired(stopping: AbortSignal): Promise<void> {
    while (!stopping.aborted) {
      // A mail that is being sent is left to its sender.
      const dropped = await this.database.rows<{ mail: string; attempts: number }>(sql`
        delete from mail_jobs where id = any(array(
          select id from mail_jobs where expires_at <= now() and (leased_by is null or due_at <= now())
          limit ${BATCH_SIZE} for update skip locked
        ))
        returning id as mail, attempts`);
      for (const details of dropped) this.report('expired', details);
      if (dropped.length < BATCH_SIZE) return;
    }
  }
}
