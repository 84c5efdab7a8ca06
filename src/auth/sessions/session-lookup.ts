import { type EntityProperty } from '@mikro-orm/core';
import { Injectable } from '@nestjs/common';
import DataLoader from 'dataloader';
import sql, { raw, type Sql } from 'sql-template-tag';
import { Database } from '../../platform/database/database.js';
import { holdsValue } from '../../platform/database/holds-value.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { SecondFactors } from '../second-factors/second-factors.js';
import { Session } from './session.entity.js';

export interface LiveSession {
  session: Session;
  account: Account;
  mustEnrol?: boolean;
}

type Row = Record<string, unknown>;
type Column = Pick<EntityProperty, 'fieldNames' | 'runtimeType'> & { name: string };

/** The read behind every signed-in request: a session and its account, as plain objects, fresh each time. */
@Injectable()
export class SessionLookup {
  // Requests that arrive in one turn of the event loop share a statement. It starts after they all
  // arrived and nothing is cached, so none of them can miss a logout.
  private readonly loader = new DataLoader((ids: readonly string[]) => this.fetch(ids), {
    cache: false,
    batchScheduleFn: setImmediate,
  });
  private readonly sessionColumns: Column[];
  private readonly accountColumns: Column[];
  private readonly select: Sql;

  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly factors: SecondFactors,
  ) {
    const { tableName, props } = database.orm.getMetadata(kind.entity);
    this.accountColumns = props.filter(isLoaded);
    this.sessionColumns = database.orm.getMetadata(Session).props;
    const list = [
      ...this.sessionColumns.map(({ name, fieldNames }) => `s."${fieldNames[0]}" as "s.${name}"`),
      ...this.accountColumns.map(({ name, fieldNames }) => `a."${fieldNames[0]}" as "a.${name}"`),
    ];
    this.select = sql`
      select ${raw(list.join(', '))}, ${factors.lacksFactorSql(sql`a.id`)} as "lacksFactor"
      from sessions s join ${raw(`"${tableName}"`)} a on a.id = s.account_id`;
  }

  find(sessionId: string): Promise<LiveSession | null> {
    return this.loader.load(sessionId);
  }

  private async fetch(ids: readonly string[]): Promise<(LiveSession | null)[]> {
    // The subselect hides how many ids there are, so PostgreSQL keeps one plan; `limit 1` makes that plan an index look-up each.
    const rows = await this.database.priorityRows<Row>(sql`
      select live.* from unnest((select ${ids}::uuid[])) wanted, lateral (
        ${this.select} where s.id = wanted and s.kind = ${this.kind.name} and s.expires_at > now() limit 1
      ) live`);
    const byId = new Map(rows.map((row) => [row['s.id'], row]));
    return ids.map((id) => {
      const row = byId.get(id);
      if (!row) return null;
      const session = objectOf<Session>(row, 's.', this.sessionColumns);
      const account = objectOf<Account>(row, 'a.', this.accountColumns);
      return { session, account, mustEnrol: row.lacksFactor === true && this.factors.isRequiredOf(account) };
    });
  }
}

function isLoaded(property: EntityProperty): boolean {
  const { hidden, formula, persist } = property;
  return holdsValue(property) && !hidden && !formula && persist !== false;
}

function objectOf<Entity>(row: Row, prefix: string, columns: Column[]): Entity {
  const object: Row = {};
  for (const { name, runtimeType } of columns) {
    const value = row[prefix + name];
    object[name] = runtimeType === 'Date' && value !== null ? new Date(value as string) : value;
  }
  return object as Entity;
}
