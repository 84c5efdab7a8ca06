import { Migration } from '@mikro-orm/migrations';

export class MailExpiry extends Migration {
  override up(): void {
    // A lease ends at due_at, so a server that knows nothing of leases leaves a leased mail alone too.
    this.addSql(`
      alter table mail_jobs
        add column expires_at timestamptz(3),
        add column leased_by uuid,
        alter column due_at set default now();
      create index mail_jobs_expiry on mail_jobs (expires_at) where expires_at is not null;
      create index mail_jobs_next on mail_jobs ((attempts > 0), (expires_at is null), due_at);
    `);
  }
}
