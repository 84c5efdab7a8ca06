import { Injectable } from '@nestjs/common';
import sql from 'sql-template-tag';
import { Database } from '../../platform/database/database.js';
import { Loader } from '../../platform/graphql/loader.js';
import { AccountKind } from '../account-kind.js';
import { SecondFactors, type SecondFactorsSummary } from '../second-factors/second-factors.js';
import type { SessionModel } from '../sessions/sessions.resolver.js';
import { AccountTable } from './account-table.js';

type SessionRow = Omit<SessionModel, 'current'> & { id: string; accountId: number };
type FactorsRow = Omit<SecondFactorsSummary, 'required'> & { id: number; role: string | null };

/** What the shared tables hold about accounts, by their ids. One statement each serves a whole list. */
@Injectable()
export class AccountDetails {
  readonly disabledAt = new Loader((ids: number[]) => this.fetchDisabledAt(ids));
  readonly sessions = new Loader((ids: number[]) => this.fetchSessions(ids));
  readonly secondFactors = new Loader((ids: number[]) => this.fetchFactors(ids));

  constructor(
    private readonly kind: AccountKind,
    private readonly table: AccountTable,
    private readonly database: Database,
    private readonly factors: SecondFactors,
  ) {}

  private async fetchDisabledAt(ids: number[]): Promise<Map<number, string>> {
    const rows = await this.database.rows<{ id: number; at: string }>(sql`
      select account_id as id, disabled_at as at from disabled_accounts
      where kind = ${this.kind.name} and account_id = any(${ids})`);
    return new Map(rows.map(({ id, at }) => [id, at]));
  }

  private async fetchSessions(ids: number[]): Promise<Map<number, SessionRow[]>> {
    const rows = await this.database.rows<SessionRow>(sql`
      select id, account_id as "accountId", client, ip, user_agent as "userAgent", created_at as "createdAt",
        last_used_at as "lastUsedAt", expires_at as "expiresAt"
      from sessions where kind = ${this.kind.name} and account_id = any(${ids}) and expires_at > now()
      order by last_used_at desc, id`);
    const byAccount = new Map<number, SessionRow[]>(ids.map((id) => [id, []]));
    for (const row of rows) byAccount.get(row.accountId)!.push(row);
    return byAccount;
  }

  // An id that no account has is answered like a new account's, or a registration's stand-in would give itself away.
  private async fetchFactors(ids: number[]): Promise<Map<number, SecondFactorsSummary>> {
    const { from, role = sql`null` } = this.table;
    const { name } = this.kind;
    const rows = await this.database.rows<FactorsRow>(sql`
      select wanted.id, ${role} as role, t.secret is not null as totp,
        coalesce(cardinality(t.recovery_codes), 0) as "recoveryCodesLeft",
        (select count(*) from passkeys p where p.kind = ${name} and p.account_id = wanted.id) as passkeys
      from unnest(${ids}::integer[]) wanted (id)
      left join ${from} on u.id = wanted.id
      left join totp_factors t on t.kind = ${name} and t.account_id = wanted.id`);
    return new Map(rows.map((row) => [row.id, { ...row, required: this.factors.isRequiredOf(row) }]));
  }
}
