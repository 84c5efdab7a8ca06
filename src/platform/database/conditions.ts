import sql, { empty, join, type Sql } from 'sql-template-tag';

export type Condition = Sql | false | null | undefined;

export function present(...conditions: Condition[]): Sql[] {
  return conditions.filter((condition): condition is Sql => Boolean(condition));
}

/** A WHERE clause of the conditions that are present. */
export function where(...conditions: Condition[]): Sql {
  const all = present(...conditions);
  return all.length > 0 ? sql`where ${join(all, ' and ')}` : empty;
}
