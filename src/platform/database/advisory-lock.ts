import sql, { type Sql } from 'sql-template-tag';

/** Makes the transactions that give the same name take turns, where there is no one row for them to lock. */
export function advisoryLock(name: string): Sql {
  return sql`select pg_advisory_xact_lock(hashtextextended(${name}, 0))`;
}
