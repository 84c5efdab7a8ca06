import { Injectable } from '@nestjs/common';
import sql from 'sql-template-tag';
import { DEFAULT_KIND } from '../../auth/account-kind.js';
import { where } from '../../platform/database/conditions.js';
import { Database } from '../../platform/database/database.js';
import type { Connection } from '../../platform/graphql/paging/connection.js';
import type { Keyset } from '../../platform/graphql/paging/keyset.js';
import { Page } from '../../platform/graphql/paging/page.js';
import type { AuditEventModel, AuditEventsArgs } from './audit.models.js';

const NEWEST_FIRST: Keyset<AuditEventModel> = {
  name: 'audit',
  by: [{ field: 'id', column: 'id', type: 'bigint' }],
  descending: true,
};

@Injectable()
export class AuditQueries {
  constructor(private readonly database: Database) {}

  async connection(args: AuditEventsArgs): Promise<Connection<AuditEventModel>> {
    const { accountId, kind, action, from, to } = args;
    const page = new Page(NEWEST_FIRST, args);
    const filter = where(
      accountId != null && sql`account_id = ${accountId}`,
      kind != null && sql`kind = ${kind}`,
      action != null && sql`action = ${action}`,
      from && sql`at >= ${from}`,
      to && sql`at <= ${to}`,
      ...page.conditions,
    );
    const query = sql`
      select id, at, action, kind, account_id as "accountId", actor_id as "actorId",
        case when actor_id is not null then coalesce(actor_kind, ${DEFAULT_KIND}) end as "actorKind",
        api_key_name as "apiKeyName", scim_provider as "scimProvider", ip, user_agent as "userAgent", detail
      from audit_events ${filter} ${page.orderAndLimit}`;
    // The order is by id, so a period may be found by passing over every event outside it.
    const rows = await (from || to
      ? this.database.scanRows<AuditEventModel>(query)
      : this.database.rows<AuditEventModel>(query));
    return page.connection(rows);
  }
}
