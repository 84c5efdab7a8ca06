/** Keeps the values of a kind's own columns as JSON, until the link of their registration is used. */
import { type EntityData, type EntityManager, JsonType } from '@mikro-orm/postgresql';
import type { Type } from '@nestjs/common';
import { isDeepStrictEqual } from 'node:util';
import { constraintsOf, withConstraints } from '../../platform/database/constraints.js';
import type { Account } from '../account.entity.js';

/** By property, in the form that the database driver reads. */
export type ColumnValues = Record<string, unknown>;

export function columnValuesOf(em: EntityManager, entity: Type<Account>, profile: object): ColumnValues {
  const all = allValuesOf(em, Object.assign(new entity(), profile));
  return Object.fromEntries(Object.entries(all).filter(([property]) => property in profile));
}

/** What these properties are in an account that was given none of them. */
export function blankValuesOf(em: EntityManager, entity: Type<Account>, properties: string[]): ColumnValues {
  const defaults = allValuesOf(em, new entity());
  const blanks: ColumnValues = {};
  for (const { name, nullable } of em.getMetadata(entity).props) {
    if (properties.includes(name) && (nullable || name in defaults)) blanks[name] = defaults[name] ?? null;
  }
  return blanks;
}

export async function saveColumnValues(
  em: EntityManager,
  account: Account,
  values: ColumnValues,
): Promise<void> {
  const before = allValuesOf(em, account);
  const revived = Object.entries(values).map(([property, value]) => [property, withBuffer(value)]);
  em.assign(account, Object.fromEntries(revived) as EntityData<Account>, { convertCustomTypes: true });
  if (!isDeepStrictEqual(allValuesOf(em, account), before)) account.updatedAt = new Date();
  await withConstraints(em.flush(), constraintsOf(em.getMetadata(account.constructor as Type<Account>)));
}

function allValuesOf(em: EntityManager, account: Account): ColumnValues {
  const values: ColumnValues = em.getComparator().prepareEntity(account);
  // A JSON column is written as text, but read already parsed.
  for (const { name, customType } of em.getMetadata(account.constructor as Type<Account>).props) {
    const value = values[name];
    if (customType instanceof JsonType && typeof value === 'string') values[name] = JSON.parse(value);
  }
  return values;
}

// JSON has a Buffer as { type: 'Buffer', data: [1, 2] }.
function withBuffer(value: unknown): unknown {
  const { type, data } = Object(value) as { type?: string; data: number[] };
  return type === 'Buffer' ? Buffer.from(data) : value;
}
