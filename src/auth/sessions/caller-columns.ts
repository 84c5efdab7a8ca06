import { Injectable } from '@nestjs/common';
import sql, { raw, type Sql } from 'sql-template-tag';
import { Database } from '../../platform/database/database.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { SecondFactors } from '../second-factors/second-factors.js';
import type { Viewer } from '../viewer.js';
import { AliasedColumns, type Row } from './aliased-columns.js';

/** The account's half of the statement that authenticates a request, by a session or by a key. */
@Injectable()
export class CallerColumns {
  /** The kind's table, as `a`. */
  readonly table: Sql;
  readonly list: Sql;
  private readonly accountColumns: AliasedColumns<Account>;

  constructor(
    kind: AccountKind,
    database: Database,
    private readonly factors: SecondFactors,
  ) {
    const metadata = database.orm.getMetadata<Account>(kind.entity);
    this.accountColumns = new AliasedColumns(metadata, 'a');
    this.table = raw(`"${metadata.tableName}" a`);
    this.list = sql`${this.accountColumns.list}, ${factors.lacksFactorSql(sql`a.id`)} as "lacksFactor"`;
  }

  read(row: Row, ssoProvider: string | null | undefined): Pick<Viewer, 'account' | 'mustEnrol'> {
    const account = this.accountColumns.objectOf(row);
    return {
      account,
      mustEnrol: row.lacksFactor === true && this.factors.isRequiredOf(account, ssoProvider),
    };
  }
}
