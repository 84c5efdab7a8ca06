import sql, { empty, join, type Sql } from 'sql-template-tag';

export type Condition = Sql | false | null | undefined;

/** A WHERE clause of the conditions that are present. */
export function where(...conditions: Condition[]): Sql {
  const present = conditions.filter((condition): condition is Sql => Boolean(condition));
  return present.length > 0 ? sql`where ${join(present, ' and ')}` : empty;
}
