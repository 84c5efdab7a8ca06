import { type EntityManager, LockMode } from '@mikro-orm/postgresql';
import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import sql from 'sql-template-tag';
import { Settings } from '../config/settings.js';
import { Database } from '../database/database.js';
import { Log } from '../logging/log.js';
import { Metrics } from '../metrics/metrics.js';
import { BackgroundJobs } from '../runtime/background-jobs.js';
import { MailJob } from './mail-job.entity.js';
import { type MailTransport, refusalOf, smtpTransport } from './mail-transport.js';
import { Mailbox } from './mailbox.js';

const POLL_MS = 500;
const LONGEST_WAIT_MS = { outage: 30_000, refusal: 3_600_000 };

/** Sends queued mail. A job stays locked while it is sent, so of several servers one sends it. */
@Injectable()
export class MailWorker implements OnApplicationBootstrap {
  private readonly transport?: MailTransport;

  constructor(
    private readonly database: Database,
    private readonly log: Log,
    private readonly http: HttpAdapterHost,
    private readonly settings: Settings,
    mailbox: Mailbox,
    jobs: BackgroundJobs,
    metrics: Metrics,
  ) {
    metrics.gauges('airside_mail_queue', 'Mail that is yet to be sent, by state.', () => this.queueSizes());
    if (settings.SMTP_URL) this.transport = smtpTransport(settings.SMTP_URL, settings.MAIL_FROM);
    else if (mailbox.isInUse) this.transport = mailbox;
    if (this.transport)
      jobs.register({ name: 'mail', intervalMs: POLL_MS, run: (stopping) => this.sendDue(stopping) });
  }

  onApplicationBootstrap(): void {
    if (!this.http.httpAdapter || !this.settings.isProduction) return;
    if (!this.transport) this.log.warn('SMTP_URL is not set: mail stays queued until it is.');
    if (/^http:\/\/(localhost|127\.0\.0\.1):/.test(this.settings.PUBLIC_URL)) {
      this.log.warn(
        'PUBLIC_URL is not set to a public address: mailed links will lead to this machine only.',
      );
    }
  }

  private async queueSizes(): Promise<Record<string, number>> {
    const sizes = sql`
      select count(*) filter (where attempts = 0) as new, count(*) filter (where attempts > 0) as retrying from mail_jobs`;
    return (await this.database.row<Record<string, number>>(sizes))!;
  }

  private async sendDue(stopping: AbortSignal): Promise<void> {
    if (!(await this.database.row(sql`select 1 from mail_jobs where due_at <= ${new Date()} limit 1`)))
      return;
    while (!stopping.aborted && (await this.database.transaction((em) => this.sendNext(em))));
  }

  /** Resolves to whether it is worth going on. */
  private async sendNext(em: EntityManager): Promise<boolean> {
    const [job] = await em.find(
      MailJob,
      { dueAt: { $lte: new Date() } },
      { orderBy: { dueAt: 'asc' }, limit: 1, lockMode: LockMode.PESSIMISTIC_PARTIAL_WRITE },
    );
    if (!job) return false;
    try {
      await this.transport!.send(job);
      em.remove(job);
      return true;
    } catch (error) {
      return this.handleFailure(em, job, error);
    }
  }

  private handleFailure(em: EntityManager, job: MailJob, error: unknown): boolean {
    const refusal = refusalOf(error);
    if (refusal?.isFinal) {
      this.log.warn(
        { mail: job.id, reply: refusal.code },
        'The mail server knows no such recipient; the mail is dropped',
      );
      em.remove(job);
      return true;
    }
    job.attempts++;
    job.dueAt = new Date(
      Date.now() + Math.min(500 * 2 ** job.attempts, LONGEST_WAIT_MS[refusal ? 'refusal' : 'outage']),
    );
    // The 1st, 2nd, 4th, 8th failure and so on, to keep a long outage from flooding the log.
    if (Number.isInteger(Math.log2(job.attempts))) {
      const cause = refusal?.code ?? (error as Error).message;
      this.log.warn(
        { mail: job.id, attempts: job.attempts, cause },
        'A mail was not sent, and will be tried again',
      );
    }
    return refusal !== undefined;
  }
}
