import { Migration } from '@mikro-orm/migrations';

export class MailAndTokens extends Migration {
  override up(): void {
    this.addSql(`
      create table account_tokens (
        digest text primary key,
        kind text not null,
        account_id integer not null,
        purpose text not null,
        email text not null,
        expires_at timestamptz(3) not null
      );
      create index account_tokens_by_account on account_tokens (kind, account_id);

      create index users_unconfirmed_email on users (unconfirmed_email) where unconfirmed_email is not null;

      create table contested_user_ids (id integer primary key);

      create table mail_jobs (
        id uuid primary key,
        recipient text not null,
        subject text not null,
        text text not null,
        html text not null,
        attempts integer not null,
        due_at timestamptz(3) not null
      );
      create index mail_jobs_due on mail_jobs (due_at);
    `);
  }
}
