import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import sql from 'sql-template-tag';
import { Settings } from '../config/settings.js';
import { Database } from '../database/database.js';
import { BackgroundJobs } from '../runtime/background-jobs.js';
import { Log } from '../telemetry/log.js';
import { Metrics } from '../telemetry/metrics.js';
import { MailDrops } from './mail-drops.js';
import { MailLeases } from './mail-leases.js';
import { MailSender } from './mail-sender.js';
import type { MailTransport } from './mail-transport.js';
import { Mailbox } from './mailbox.js';
import { SmtpTransport } from './smtp-transport.js';

const POLL_MS = 500;

/** Chooses where mail goes, and has it sent while the server runs. */
@Injectable()
export class MailWorker implements OnApplicationBootstrap {
  private readonly transport?: MailTransport;

  constructor(
    private readonly database: Database,
    private readonly log: Log,
    private readonly http: HttpAdapterHost,
    private readonly settings: Settings,
    mailbox: Mailbox,
    leases: MailLeases,
    drops: MailDrops,
    jobs: BackgroundJobs,
    metrics: Metrics,
  ) {
    metrics.gauges('airside_mail_queue', 'Mail that is yet to be sent, by state.', () => this.queueSizes());
    const { SMTP_URL, MAIL_FROM, PUBLIC_URL } = settings;
    if (SMTP_URL) this.transport = new SmtpTransport(SMTP_URL, MAIL_FROM, PUBLIC_URL);
    else if (mailbox.isInUse) this.transport = mailbox;
    if (!this.transport) return;
    const sender = new MailSender(this.transport, leases, drops, log);
    jobs.register({
      name: 'mail',
      intervalMs: POLL_MS,
      run: (stopping) => sender.sendDue(stopping),
      finish: () => sender.finish(),
    });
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
}
