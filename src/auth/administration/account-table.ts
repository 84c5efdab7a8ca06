import { Injectable } from '@nestjs/common';
import pg from 'pg';
import sql, { raw, type Sql } from 'sql-template-tag';
import { Database } from '../../platform/database/database.js';
import { AccountKind } from '../account-kind.js';

/** A kind's table, for plain SQL. Its alias is `u`. */
@Injectable()
export class AccountTable {
  readonly from: Sql;
  /** Absent for a kind that has no roles. */
  readonly role?: Sql;
  readonly isDisabled: Sql;

  constructor(kind: AccountKind, database: Database) {
    const { tableName, props } = database.orm.getMetadata(kind.entity);
    const roleColumn = props.find(({ name }) => name === 'role')?.fieldNames[0];
    this.from = raw(`${pg.escapeIdentifier(tableName)} u`);
    if (roleColumn) this.role = raw(`u.${pg.escapeIdentifier(roleColumn)}`);
    this.isDisabled = sql`exists (select from disabled_accounts d where d.kind = ${kind.name} and d.account_id = u.id)`;
  }
}
