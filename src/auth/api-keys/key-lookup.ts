import { Injectable } from '@nestjs/common';
import sql from 'sql-template-tag';
import { Database } from '../../platform/database/database.js';
import { AccountKind } from '../account-kind.js';
import { tokenDigest } from '../links/account-token.entity.js';
import { AliasedColumns, type Row } from '../sessions/aliased-columns.js';
import type { KeyAuthenticator } from '../sessions/authenticator.js';
import { CallerColumns } from '../sessions/caller-columns.js';
import { LastUse } from '../sessions/last-use.js';
import type { Viewer } from '../viewer.js';
import { ApiKey } from './api-key.entity.js';

const NO_SESSION = { client: '', token: '', presentedGeneration: 0 };
const NEVER = '9999-12-31';

/** The read behind every request with a key. Nothing is cached, so whatever happens to it or its owner holds at once. */
@Injectable()
export class KeyLookup implements KeyAuthenticator {
  private readonly keyColumns: AliasedColumns<ApiKey>;

  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly caller: CallerColumns,
    private readonly lastUse: LastUse,
  ) {
    this.keyColumns = new AliasedColumns(database.orm.getMetadata(ApiKey), 'k');
  }

  async viewerOf(key: string): Promise<Viewer | null> {
    const [row] = await this.database.priorityRows<Row>(sql`
      select ${this.keyColumns.list}, ${this.caller.list}
      from api_keys k join ${this.caller.table} on a.id = k.account_id
      where k.digest = ${tokenDigest(key)} and k.kind = ${this.kind.name}
        and (k.expires_at is null or k.expires_at > now())
        and not exists (select from disabled_accounts d where d.kind = k.kind and d.account_id = k.account_id)`);
    if (!row) return null;

    const stored = this.keyColumns.objectOf(row);
    if (this.lastUse.isStale(stored)) await this.lastUse.mark('api_keys', stored);
    return {
      ...NO_SESSION,
      ...this.caller.read(row, stored.ssoProvider),
      kind: stored.kind,
      // Response caches keep callers apart by this.
      sessionId: stored.id,
      signedInAt: stored.createdAt,
      expiresAt: stored.expiresAt ?? new Date(NEVER),
      apiKey: { id: stored.id, name: stored.name, operations: stored.operations },
    };
  }
}
