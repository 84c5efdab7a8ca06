import { ArgsType, Field, Int } from '@nestjs/graphql';
import sql, { empty, raw, type Sql } from 'sql-template-tag';
import { FieldProblems } from '../../errors/field-problems.js';

export const MAX_LIST_SIZE = 1000;
export const MAX_INT = 2 ** 31 - 1;

@ArgsType()
export class ListArgs {
  @Field(() => Int, { nullable: true, defaultValue: 100, description: 'At most 1,000.' }) limit?:
    number | null;
  @Field(() => Int, { nullable: true, defaultValue: 0 }) offset?: number | null;
}

export function checkedLimit(limit: number): number {
  new FieldProblems().requireRange('limit', limit, 0, MAX_LIST_SIZE).throwIfAny();
  return limit;
}

export function limitAndOffset({ limit, offset }: ListArgs): Sql {
  new FieldProblems().requireRange('offset', offset ?? 0, 0, MAX_INT).throwIfAny();
  return sql`${limitTo(checkedLimit(limit ?? 100))} ${offset ? sql`offset ${offset}` : empty}`;
}

/** Written into the statement: with a parameter for its limit, PostgreSQL plans it anew on every run. */
export function limitTo(rows: number): Sql {
  return raw(`limit ${rows.toFixed()}`);
}
