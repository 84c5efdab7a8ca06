import { Migration } from '@mikro-orm/migrations';

export class SingleSignOn extends Migration {
  override up(): void {
    // Not compatible: an earlier release would take a password for an address whose provider is required.
    this.addSql(`
      alter table sessions add sso_provider text;
      alter table api_keys add sso_provider text;
      alter table challenges add sso_identity_id uuid;
      alter table audit_events add scim_provider text;
      alter table disabled_accounts add is_by_scim boolean not null default false;

      create table sso_identities (
        id uuid primary key,
        kind text not null,
        account_id integer not null,
        provider text not null,
        issuer text not null,
        subject text not null,
        email text,
        is_vouched boolean not null,
        created_at timestamptz(3) not null,
        last_used_at timestamptz(3) not null,
        constraint sso_identities_subject_unique unique (kind, provider, issuer, subject),
        constraint sso_identities_account_unique unique (kind, account_id, provider)
      );

      create table scim_users (
        kind text not null,
        account_id integer not null,
        provider text not null,
        user_name text not null,
        folded_user_name text not null,
        external_id text,
        email text,
        state text not null,
        primary key (kind, account_id, provider)
      );
      create index scim_users_by_user_name on scim_users (folded_user_name);
      create index scim_users_by_external_id on scim_users (external_id);

      create table sso_flows (
        state_digest text primary key,
        kind text not null,
        provider text not null,
        verifier_digest text not null,
        redirect_url text not null,
        nonce text not null,
        pkce_verifier text not null,
        caller jsonb,
        is_answered boolean not null default false,
        code_digest text constraint sso_flows_code_digest_unique unique,
        person jsonb,
        expires_at timestamptz(3) not null
      );
    `);
  }
}
