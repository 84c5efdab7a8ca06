import type { EntityManager } from '@mikro-orm/postgresql';
import { domainToUnicode } from 'node:url';
import pg from 'pg';
import sql, { join, raw, type Sql } from 'sql-template-tag';
import { MAX_INT } from '../../../../platform/graphql/paging/list-args.js';
import type { SsoProvider } from '../../providers/provider-options.js';
import { describesAddress } from '../requests/emails.js';
import type { Comparison } from '../requests/filter.js';
import { booleanOf } from '../requests/json-body.js';
import type { Page } from '../requests/page.js';
import { badRequest } from '../scim-error.js';
import type { ScimServices } from '../scim-services.js';
import { foldUserName } from '../scim-user.entity.js';

const INDEXED = ['id', 'username', 'externalid', 'emails', 'emails.value'];

export interface UserRow {
  id: number;
  email: string;
  givenEmail: string | null;
  userName: string;
  externalId: string | null;
  firstName: string | null;
  lastName: string | null;
  isDisabled: boolean;
  createdAt: string;
  updatedAt: string;
}

/** Reads a provider's users: the accounts of its domains, but for those that it has deleted. */
export class UserQueries {
  private readonly columns: Sql;
  private readonly isOwnRecord: Sql;
  private readonly fromUsers: Sql;

  constructor(
    private readonly services: ScimServices,
    { id, kind, domains }: SsoProvider,
  ) {
    const { table } = services;
    // Release 0.1.0 stored a domain as it was typed.
    const spellings = domains.flatMap((domain) => [domain, domainToUnicode(domain)]);
    this.columns = sql`u.id, u.email, s.email as "givenEmail", coalesce(s.user_name, u.email) as "userName",
      s.external_id as "externalId", ${this.column('firstName')} as "firstName", ${this.column('lastName')} as "lastName",
      ${table.isDisabled} as "isDisabled", u.created_at as "createdAt", u.updated_at as "updatedAt"`;
    this.isOwnRecord = sql`s.kind = ${kind} and s.provider = ${id}`;
    this.fromUsers = sql`from ${table.from} left join scim_users s on ${this.isOwnRecord} and s.account_id = u.id
      where split_part(u.email, '@', -1) = any(${spellings}::text[]) and s.state is distinct from 'deleted'`;
  }

  find(id: string | number, em?: EntityManager): Promise<UserRow | null> {
    return this.services.database.row(
      sql`select ${this.columns} ${this.fromUsers} and ${hasId(String(id))}`,
      em,
    );
  }

  async idsNamed(userName: string, em: EntityManager): Promise<number[]> {
    const query = sql`select u.id ${this.fromUsers} and ${this.hasUserName(userName)}`;
    const users = await this.services.database.rows<{ id: number }>(query, em);
    return users.map(({ id }) => id);
  }

  async list(
    filter: Comparison[],
    { startIndex, count }: Page,
  ): Promise<{ users: UserRow[]; total: number }> {
    const { database } = this.services;
    const isLookUp = filter.some(({ name }) => INDEXED.includes(name));
    const read = <Row>(query: Sql): Promise<Row[]> =>
      isLookUp ? database.rows(query) : database.scanRows(query);
    const from = join([this.fromUsers, ...filter.map((comparison) => this.conditionOf(comparison))], ' and ');

    const users = await read<UserRow>(
      sql`select ${this.columns} ${from} order by u.id limit ${count} offset ${startIndex - 1}`,
    );
    if (startIndex === 1 && users.length < count) return { users, total: users.length };
    const [counted] = await read<{ count: number }>(sql`select count(*) ${from}`);
    return { users, total: counted!.count };
  }

  private conditionOf({ name, value }: Comparison): Sql {
    switch (name) {
      case 'id':
        return hasId(value);
      case 'username':
        return this.hasUserName(value);
      case 'externalid':
        return sql`s.external_id = ${value}`;
      case 'emails':
      case 'emails.value':
        return this.hasAddress(value);
      case 'emails.type':
      case 'emails.primary':
        return describesAddress({ name: name.slice('emails.'.length), value }) ? sql`true` : sql`false`;
      case 'active':
        return this.isActive(booleanOf(value));
      // Entra asks whether a user has a certain manager before it sets one.
      case 'manager':
        return sql`false`;
      default:
        throw badRequest(
          'invalidFilter',
          'A filter can compare only id, userName, externalId, emails and active.',
        );
    }
  }

  /** A union, since an `or` across two tables would use the index of neither. */
  private hasUserName(userName: string): Sql {
    const folded = foldUserName(userName);
    return sql`u.id in (
        select s.account_id from scim_users s where ${this.isOwnRecord} and s.folded_user_name = ${folded}
        union all select u.id from ${this.services.table.from} where ${this.hasAddress(userName)})
      and coalesce(s.folded_user_name = ${folded}, true)`;
  }

  private hasAddress(email: string): Sql {
    return sql`u.email = any(${this.services.spellings.of(email)}::text[])`;
  }

  private isActive(active: boolean | undefined): Sql {
    if (active === undefined) throw badRequest('invalidFilter', 'active is either true or false.');
    const { isDisabled } = this.services.table;
    return active ? sql`not ${isDisabled}` : isDisabled;
  }

  /** Not every kind of account has names. */
  private column(property: string): Sql {
    const { database, kind } = this.services;
    const column = database.orm.getMetadata(kind.entity).props.find(({ name }) => name === property)
      ?.fieldNames?.[0];
    return raw(column ? `u.${pg.escapeIdentifier(column)}` : 'null');
  }
}

function hasId(id: string): Sql {
  const isPossible = /^[1-9]\d*$/.test(id) && Number(id) <= MAX_INT;
  return isPossible ? sql`u.id = ${Number(id)}` : sql`false`;
}
