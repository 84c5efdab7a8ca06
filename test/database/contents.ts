import { runSql } from '../support/database.js';

const NOT_LEDGER = `schemaname !~ '^(pg_|information_schema)' and tablename !~ '_migrations$'`;

/** Every row, by table, in a form that does not depend on the server's time zone. */
export async function rowsByTable(url) {
  const inUtc = `${url}?options=${encodeURIComponent('-c timezone=UTC')}`;
  const tables = await runSql(
    url,
    `select tablename, format('%I.%I', schemaname, tablename) as name from pg_tables where ${NOT_LEDGER}`,
  );
  const contents = {};
  for (const { tablename, name } of tables) {
    const rows = await runSql(inUtc, `select to_jsonb(t)::text as row from ${name} t`);
    contents[tablename] = rows.map(({ row }) => row).sort();
  }
  return contents;
}

export const emptyTables = async (url) =>
  Object.entries(await rowsByTable(url)).flatMap(([name, rows]) => (rows.length > 0 ? [] : name));

/** Columns, indexes and constraints. */
export async function structureOf(url) {
  const rows = await runSql(
    url,
    `select concat_ws(' ', table_name, column_name, udt_name, numeric_precision, numeric_scale, datetime_precision,
       collation_name, is_nullable, column_default, identity_generation) as line
     from information_schema.columns where table_schema = 'public'
     union all select indexdef from pg_indexes where schemaname = 'public'
     union all select conname || ' ' || pg_get_constraintdef(oid) from pg_constraint
     where connamespace = 'public'::regnamespace and contype <> 'n'`,
  );
  return rows.map(({ line }) => line).sort();
}
