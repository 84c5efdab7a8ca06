import { Migration } from '@mikro-orm/migrations';

export class AccountSecurity extends Migration {
  override up(): void {
    // Each kind of account has a table of the application's making, so what is new stands beside those tables.
    // Not compatible: an earlier release would let a password alone, or a disabled account, sign in.
    this.addSql(`
      alter table sessions add reauthenticated_at timestamptz(3);
      alter table audit_events add actor_kind text, add api_key_name text;

      create table disabled_accounts (
        kind text not null,
        account_id integer not null,
        disabled_at timestamptz(3) not null,
        primary key (kind, account_id)
      );

      create table challenges (
        digest text primary key,
        kind text not null,
        account_id integer,
        purpose text not null,
        user_handle text,
        expires_at timestamptz(3) not null
      );
      create index challenges_by_account on challenges (kind, account_id);

      create table totp_factors (
        kind text not null,
        account_id integer not null,
        secret text,
        pending_secret text,
        enabled_at timestamptz(3),
        last_step integer not null default 0,
        recovery_codes text[] not null,
        failed_attempts integer not null default 0,
        blocked_until timestamptz(3),
        primary key (kind, account_id)
      );

      create table passkeys (
        id uuid primary key,
        kind text not null,
        account_id integer not null,
        name text not null,
        credential_id text not null constraint passkeys_credential_id_unique unique,
        user_handle text not null,
        public_key text not null,
        counter bigint not null,
        transports text[] not null,
        created_at timestamptz(3) not null,
        last_used_at timestamptz(3)
      );
      create index passkeys_by_account on passkeys (kind, account_id);

      create table api_keys (
        id uuid primary key,
        kind text not null,
        account_id integer not null,
        name text not null,
        digest text not null constraint api_keys_digest_unique unique,
        operations text[] not null,
        created_at timestamptz(3) not null,
        expires_at timestamptz(3),
        last_used_at timestamptz(3)
      );
      create index api_keys_by_account on api_keys (kind, account_id);
    `);
  }
}
