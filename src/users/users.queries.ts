import { Injectable } from '@nestjs/common';
import pg from 'pg';
import sql from 'sql-template-tag';
import { where } from '../platform/database/conditions.js';
import { Database } from '../platform/database/database.js';
import { Columns } from '../platform/graphql/columns.js';
import { Loader } from '../platform/graphql/loader.js';
import type { CountedConnection, PageArgs } from '../platform/graphql/paging/connection.js';
import type { Keyset } from '../platform/graphql/paging/keyset.js';
import { limitAndOffset } from '../platform/graphql/paging/list-args.js';
import { Page } from '../platform/graphql/paging/page.js';
import type { Selection } from '../platform/graphql/selection.js';
import { UserShape } from './custom/user-shape.js';
import type { UsersArgs } from './user.inputs.js';
import type { UserModel } from './user.model.js';

const BUILT_IN_COLUMNS = {
  id: 'u.id',
  firstName: 'u.first_name',
  lastName: 'u.last_name',
  email: 'u.email',
  phone: 'u.phone',
  role: 'u.role',
  confirmedAt: 'u.confirmed_at',
  unconfirmedEmail: 'u.unconfirmed_email',
  lockedAt: 'u.locked_at',
  signInCount: 'u.sign_in_count',
  currentSignInAt: 'u.current_sign_in_at',
  lastSignInAt: 'u.last_sign_in_at',
  currentSignInIp: 'u.current_sign_in_ip',
  lastSignInIp: 'u.last_sign_in_ip',
  createdAt: 'u.created_at',
  updatedAt: 'u.updated_at',
};

function columnsOf({ columns }: UserShape): Columns<string> {
  const expressions: Record<string, string> = { ...BUILT_IN_COLUMNS };
  for (const { name, columnName, property } of columns) {
    if (!property.hidden) expressions[name] = `u.${pg.escapeIdentifier(columnName)}`;
  }
  return new Columns(expressions, { always: ['id'], derived: { fullName: ['firstName', 'lastName'] } });
}

const BY_ID: Keyset<UserModel> = {
  name: 'users',
  by: [{ field: 'id', column: 'u.id', type: 'integer' }],
};

@Injectable()
export class UsersQueries {
  /** For `users` under the alias `u`, with the application's own. */
  readonly columns: Columns<string>;
  readonly byId = Loader.byId((ids) =>
    this.database.rows<UserModel>(sql`select ${this.columns.list()} from users u where u.id = any(${ids})`),
  );

  constructor(
    private readonly database: Database,
    shape: UserShape,
  ) {
    this.columns = columnsOf(shape);
  }

  list(args: UsersArgs, selection: Selection): Promise<UserModel[]> {
    return this.database.rows(sql`
      select ${this.columns.list(selection)} from users u
      ${where(args.id != null && sql`u.id = ${args.id}`)}
      order by u.id ${limitAndOffset(args)}`);
  }

  async connection(args: PageArgs, selection: Selection): Promise<CountedConnection<UserModel>> {
    const page = new Page(BY_ID, args);
    const rows = await this.database.rows<UserModel>(sql`
      select ${this.columns.list(selection.connectionNodes())} from users u
      ${where(...page.conditions)} ${page.orderAndLimit}`);
    return page.countedConnection(rows, () => this.database.count(sql`users`));
  }
}
