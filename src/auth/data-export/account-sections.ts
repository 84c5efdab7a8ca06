import { serialize } from '@mikro-orm/core';
import { Injectable } from '@nestjs/common';
import sql, { type Sql } from 'sql-template-tag';
import { Database } from '../../platform/database/database.js';
import type { Account } from '../account.entity.js';
import { AccountKind, DEFAULT_KIND } from '../account-kind.js';

export const OWN_SECTIONS = [
  'exportedAt',
  'kind',
  'account',
  'disabledAt',
  'sessions',
  'authenticatorApp',
  'passkeys',
  'ssoIdentities',
  'scimUsers',
  'apiKeys',
  'pendingLinks',
  'challenges',
  'queuedMail',
  'auditEvents',
  'actionsOnOthers',
] as const;

type Sections = Record<(typeof OWN_SECTIONS)[number], unknown>;

/** What `auth` stores about an account. Each statement names its columns, so that no secret comes along. */
@Injectable()
export class AccountSections {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
  ) {}

  async of(account: Account): Promise<Sections> {
    const isOwner = sql`kind = ${this.kind.name} and account_id = ${account.id}`;
    const disabled = await this.database.row<{ at: string }>(
      sql`select disabled_at as at from disabled_accounts where ${isOwner}`,
    );
    return {
      exportedAt: new Date(),
      kind: this.kind.name,
      account: await this.columnsOf(account),
      disabledAt: disabled?.at ?? null,
      sessions: await this.database.rows(sql`
        select client, uid, ip, user_agent as "userAgent", sso_provider as "ssoProvider", created_at as "createdAt",
          reauthenticated_at as "reauthenticatedAt", last_used_at as "lastUsedAt", expires_at as "expiresAt"
        from sessions where ${isOwner} order by created_at`),
      authenticatorApp: await this.database.row(sql`
        select enabled_at as "enabledAt", pending_secret is not null as "isBeingSetUp",
          cardinality(recovery_codes) as "recoveryCodesLeft",
          failed_attempts as "failedAttempts", blocked_until as "blockedUntil"
        from totp_factors where ${isOwner}`),
      passkeys: await this.database.rows(sql`
        select id, name, transports, created_at as "createdAt", last_used_at as "lastUsedAt"
        from passkeys where ${isOwner} order by created_at`),
      ssoIdentities: await this.database.rows(sql`
        select id, provider, issuer, subject, email, created_at as "createdAt", last_used_at as "lastUsedAt"
        from sso_identities where ${isOwner} order by created_at`),
      scimUsers: await this.database.rows(sql`
        select provider, user_name as "userName", external_id as "externalId", email, state
        from scim_users where ${isOwner} order by provider`),
      apiKeys: await this.database.rows(sql`
        select id, name, operations, created_at as "createdAt", expires_at as "expiresAt", last_used_at as "lastUsedAt"
        from api_keys where ${isOwner} order by created_at`),
      pendingLinks: await this.database.rows(sql`
        select purpose, email, expires_at as "expiresAt",
          (registration -> 'profile') - ${this.propertiesThatAre('hidden')}::text[] as profile
        from account_tokens where ${isOwner} order by expires_at`),
      challenges: await this.database.rows(sql`
        select purpose, expires_at as "expiresAt" from challenges where ${isOwner} order by expires_at`),
      // A mail's subject or text may hold a link or a code.
      queuedMail: await this.database.scanRows(sql`
        select recipient, attempts, due_at as "dueAt" from mail_jobs where recipient = ${account.email} order by due_at`),
      ...(await this.auditTrailOf(account, isOwner)),
    };
  }

  /** Without the `hidden` ones. A relation is its id, and never the other party's data. */
  private async columnsOf({ id }: Account): Promise<object> {
    const populate = this.propertiesThatAre('lazy') as never[];
    const em = this.database.orm.em.fork();
    return serialize(await em.findOneOrFail<Account, never>(this.kind.entity, { id }, { populate }));
  }

  private propertiesThatAre(flag: 'hidden' | 'lazy'): string[] {
    const { props } = this.database.orm.getMetadata(this.kind.entity);
    return props.filter((property) => property[flag]).map(({ name }) => name);
  }

  private async auditTrailOf(
    { id }: Account,
    isOwner: Sql,
  ): Promise<Pick<Sections, 'auditEvents' | 'actionsOnOthers'>> {
    // An import can give a deleted account's id to someone else.
    const isOfThisAccount = sql`id > (
      select coalesce(max(id), 0) from audit_events where ${isOwner} and action = 'ACCOUNT_DELETED')`;
    const isActor = sql`(actor_id = ${id} and coalesce(actor_kind, ${DEFAULT_KIND}) = ${this.kind.name})`;
    const isByOther = sql`(scim_provider is not null or (actor_id is not null and not ${isActor}))`;
    return {
      auditEvents: await this.database.rows(sql`
        select at, action, detail, ${isByOther} as "bySomeoneElse",
          case when not ${isByOther} then ip end as ip,
          case when not ${isByOther} then user_agent end as "userAgent",
          case when not ${isByOther} then api_key_name end as "apiKeyName"
        from audit_events where ${isOwner} and ${isOfThisAccount} order by id`),
      actionsOnOthers: await this.database.scanRows(sql`
        select at, action, ip, user_agent as "userAgent", api_key_name as "apiKeyName"
        from audit_events where ${isActor} and (${isOwner}) is not true and ${isOfThisAccount} order by id`),
    };
  }
}
