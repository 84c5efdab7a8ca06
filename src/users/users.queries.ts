import { Injectable } from '@nestjs/common';
import sql from 'sql-template-tag';
import { z } from 'zod';
import { where } from '../platform/database/conditions.js';
import { Database } from '../platform/database/database.js';
import { Columns } from '../platform/graphql/columns.js';
import { Loader } from '../platform/graphql/loader.js';
import type { CountedConnection, PageArgs } from '../platform/graphql/paging/connection.js';
import { integerKey } from '../platform/graphql/paging/key-parts.js';
import { limitAndOffset } from '../platform/graphql/paging/list-args.js';
import { type Keyset, Page } from '../platform/graphql/paging/page.js';
import type { Selection } from '../platform/graphql/selection.js';
import type { UsersArgs } from './user.inputs.js';
import type { UserModel } from './user.model.js';

/** For `users` under the alias `u`. */
export const userColumns = new Columns(
  {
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
  },
  { always: ['id'], derived: { fullName: ['firstName', 'lastName'] } },
);

const BY_ID: Keyset<UserModel> = {
  name: 'users',
  columns: ['u.id'],
  keyOf: (user) => [user.id],
  validKey: z.tuple([integerKey]),
};

@Injectable()
export class UsersQueries {
  readonly byId = Loader.byId((ids) =>
    this.database.rows<UserModel>(sql`select ${userColumns.list()} from users u where u.id = any(${ids})`),
  );

  constructor(private readonly database: Database) {}

  list(args: UsersArgs, selection: Selection): Promise<UserModel[]> {
    return this.database.rows(sql`
      select ${userColumns.list(selection)} from users u
      ${where(args.id != null && sql`u.id = ${args.id}`)}
      order by u.id ${limitAndOffset(args)}`);
  }

  async connection(args: PageArgs, selection: Selection): Promise<CountedConnection<UserModel>> {
    const page = new Page(BY_ID, args);
    const rows = await this.database.rows<UserModel>(sql`
      select ${userColumns.list(selection.connectionNodes())} from users u
      ${where(...page.conditions)} ${page.orderAndLimit}`);
    return { ...page.connection(rows), count: () => this.database.count(sql`users`) };
  }
}
