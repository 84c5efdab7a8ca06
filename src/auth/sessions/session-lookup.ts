import { Injectable } from '@nestjs/common';
import DataLoader from 'dataloader';
import sql, { type Sql } from 'sql-template-tag';
import { Database } from '../../platform/database/database.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { AliasedColumns, type Row } from './aliased-columns.js';
import { CallerColumns } from './caller-columns.js';
import { Session } from './session.entity.js';

export interface LiveSession {
  session: Session;
  account: Account;
  mustEnrol?: boolean;
}

/** The read behind every signed-in request: a session and its account, as plain objects, fresh each time. */
@Injectable()
export class SessionLookup {
  // Requests that arrive in one turn of the event loop share a statement. It starts after they all
  // arrived and nothing is cached, so none of them can miss a logout.
  private readonly loader = new DataLoader((ids: readonly string[]) => this.fetch(ids), {
    cache: false,
    batchScheduleFn: setImmediate,
  });
  private readonly sessionColumns: AliasedColumns<Session>;
  private readonly select: Sql;

  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly caller: CallerColumns,
  ) {
    this.sessionColumns = new AliasedColumns(database.orm.getMetadata(Session), 's');
    this.select = sql`
      select ${this.sessionColumns.list}, ${caller.list}
      from sessions s join ${caller.table} on a.id = s.account_id`;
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
      const session = this.sessionColumns.objectOf(row);
      const { account, mustEnrol } = this.caller.read(row, session.ssoProvider);
      return { session, account, mustEnrol };
    });
  }
}
