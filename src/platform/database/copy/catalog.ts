/** What a database holds, as PostgreSQL's catalog tells it. Every name is qualified and quoted for SQL. */
import type pg from 'pg';
import { valueOf } from '../connection.js';

export interface Table {
  name: string;
  columns: string[];
}

/** A statement that takes a rule away, and one that puts it back. */
export interface Rule {
  table: string;
  suspend: string;
  restore: string;
}

/** Each database keeps its own record of migrations. */
const LEDGERS = ['airside_migrations', 'mikro_orm_migrations'];

// Leaves out what belongs to PostgreSQL or to an extension.
const OWN_RELATIONS = `
  select c.oid, c.relkind, c.relname, format('%I.%I', n.nspname, c.relname) as name
  from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where n.nspname !~ '^pg_' and n.nspname <> 'information_schema'
    and c.relname !~ '^(${LEDGERS.join('|')})(_id_seq)?$'
    and not exists (select from pg_depend where classid = 'pg_class'::regclass and objid = c.oid and deptype = 'e')`;

async function ask<Row>(client: pg.ClientBase, query: string): Promise<Row[]> {
  return (await client.query(`with own as (${OWN_RELATIONS}) ${query}`)).rows as Row[];
}

/** What the names in the connection's own schema begin with, such as `public.`. */
export async function ownPrefixOf(client: pg.ClientBase): Promise<string> {
  return String(await valueOf(client, `quote_ident(current_schema()) || '.'`));
}

/** The target's name for one of the source's. */
export type Placement = (name: string) => string;

/** What is in the source's own schema goes into the target's. Other schemas keep their names. */
export async function placementBetween(source: pg.ClientBase, target: pg.ClientBase): Promise<Placement> {
  const from = await ownPrefixOf(source);
  const to = await ownPrefixOf(target);
  return (name) => (name.startsWith(from) ? to + name.slice(from.length) : name);
}

export function tablesOf(client: pg.ClientBase): Promise<Table[]> {
  return ask(
    client,
    `select name, array_agg(quote_ident(attname) order by attnum) as columns
     from own join pg_attribute on attrelid = own.oid
     where relkind = 'r' and attnum > 0 and not attisdropped and attgenerated = ''
     group by name order by name`,
  );
}

export const sequencesOf = (client: pg.ClientBase): Promise<string[]> => namesOfKind(client, 'S');
export const materializedViewsOf = (client: pg.ClientBase): Promise<string[]> => namesOfKind(client, 'm');

async function namesOfKind(client: pg.ClientBase, kind: string): Promise<string[]> {
  const rows = await ask<{ name: string }>(
    client,
    `select name from own where relkind = '${kind}' order by oid`,
  );
  return rows.map(({ name }) => name);
}

export async function migrationsOf(client: pg.ClientBase): Promise<string[]> {
  const names: string[] = [];
  for (const ledger of LEDGERS) {
    if (!(await client.query('select where to_regclass($1) is not null', [ledger])).rowCount) continue;
    const { rows } = await client.query<{ name: string }>(`select name from ${ledger} order by id`);
    names.push(...rows.map(({ name }) => name));
  }
  return names;
}

/** Foreign keys and triggers. Their owner can suspend them this way, without being a superuser. */
export function rulesOf(client: pg.ClientBase): Promise<Rule[]> {
  return ask(
    client,
    `select name as table, format('alter table %s drop constraint %I', name, conname) as suspend,
       format('alter table %s add constraint %I %s', name, conname, pg_get_constraintdef(k.oid)) as restore
     from own join pg_constraint k on conrelid = own.oid where contype = 'f' and conparentid = 0
     union all
     select name, format('alter table %s disable trigger %I', name, tgname),
       format('alter table %s enable trigger %I', name, tgname)
     from own join pg_trigger on tgrelid = own.oid where relkind = 'r' and not tgisinternal and tgenabled = 'O'`,
  );
}
