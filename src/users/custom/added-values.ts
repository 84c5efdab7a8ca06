/** Reads the added fields from a mutation's input. */
import type { EntityManager } from '@mikro-orm/postgresql';
import { isDeepStrictEqual } from 'node:util';
import type { Registration } from '../../auth/registration/registration.service.js';
import { invalidFields } from '../../platform/errors/app-error.js';
import { FieldProblems } from '../../platform/errors/field-problems.js';
import type { AddedColumn } from './added-column.js';
import type { AddedField } from './added-field.js';
import type { UserShape } from './user-shape.js';

/** By property. */
export type Values = Record<string, unknown>;

/** Those that differ from the stored ones. A form sends every value back, also one that an import let in. */
export function changedValues(
  fields: AddedField[],
  problems: FieldProblems,
  input: object,
  stored: object,
): Values {
  const values: Values = {};
  for (const field of fields) {
    const given = (input as Values)[field.name];
    if (given === undefined) continue;
    const value = field.cleaned(given);
    if (isDeepStrictEqual(value, (stored as Values)[field.name])) continue;
    field.check(problems, value);
    values[field.name] = value;
  }
  return values;
}

export function newValues(fields: AddedField[], problems: FieldProblems, input: object): Values {
  const values: Values = {};
  for (const field of fields) {
    const value = field.cleaned((input as Values)[field.name] ?? null);
    // What is left out or blank gets the column's default.
    if (value === null && !field.isRequired) continue;
    field.check(problems, value);
    values[field.name] = value;
  }
  return values;
}

/** Adds the defaults that only the database would know, and reports each column that is left without a value. */
export function completed(shape: UserShape, problems: FieldProblems, given: Values): Values {
  const defaults: Values = {};
  for (const { name, needsValue, plainDefault } of shape.columns) {
    if (name in given) continue;
    if (needsValue) problems.add(name, 'REQUIRED');
    if (plainDefault !== undefined) defaults[name] = plainDefault;
  }
  return { ...defaults, ...given };
}

/** The added columns' part of a registration. Unique values are apart, because they may have to wait for the link. */
export function registrationOf(
  shape: UserShape,
  input: object,
  problems = new FieldProblems(),
): Required<Pick<Registration, 'profile' | 'unique' | 'problems'>> {
  const given = newValues(shape.fieldsAtRegistration, problems, input);
  const profile = completed(shape, problems, given);
  const uniqueColumns = shape.columns.filter(({ name, isUnique }) => isUnique && name in given);
  const values: Values = {};
  for (const { name } of uniqueColumns) {
    values[name] = given[name];
    delete profile[name];
  }
  const check = (em: EntityManager, claimantId?: number): Promise<void> =>
    assertFree(em, shape, { columns: uniqueColumns, values, claimantId });
  return { profile, problems, unique: { values, check } };
}

interface Claim {
  columns: AddedColumn[];
  values: Values;
  claimantId?: number;
}

// Between concurrent claims, and for an index over several columns or an expression, the index decides.
async function assertFree(em: EntityManager, shape: UserShape, claim: Claim): Promise<void> {
  const taken: string[] = [];
  for (const { name, property } of claim.columns) {
    if (!property.unique) continue;
    const others = { [name]: claim.values[name], id: { $ne: claim.claimantId ?? null } };
    if ((await em.count(shape.entity, others)) > 0) taken.push(name);
  }
  if (taken.length > 0) throw invalidFields(taken.map((field) => ({ field, reason: 'TAKEN' })));
}
