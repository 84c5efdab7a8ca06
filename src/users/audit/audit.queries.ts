import { Injectable } from '@nestjs/common';
import sql from 'sql-template-tag';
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
    const { accountId, kind, action } = args;
    const page = new Page(NEWEST_FIRST, args);
    const filter = where(
      accountId != null && sql`account_id = ${accountId}`,
      kind != null && sql`kind = ${kind}`,
      action != null && sql`action = ${action}`,
      ...page.conditions,
    );
    const rows = await this.database.rows<AuditEventModel>(sql`
      select id, at, action, kind, account_id as "accountId", actor_id as "actorId", ip, user_agent as "userAgent", detail
      from audit_events ${filter} ${page.orderAndLimit}`);
    return page.connection(rows);
  }
}
