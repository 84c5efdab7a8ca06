import { type EntityMetadata, ReferenceKind } from '@mikro-orm/core';
import { type FieldProblem, invalidFields } from '../errors/app-error.js';

/**
 * Turns the violation of a named constraint into a problem with a field. Only the database can settle
 * uniqueness and existence under concurrent writes, so checks made beforehand are a courtesy.
 */
export async function withConstraints<Result>(
  write: Promise<Result>,
  problemByConstraint: Record<string, FieldProblem>,
): Promise<Result> {
  try {
    return await write;
  } catch (error) {
    const problem = problemByConstraint[(error as { constraint?: string }).constraint ?? ''];
    throw problem ? invalidFields([problem]) : error;
  }
}

/** What each of an entity's constraints says about a field, under the names that MikroORM and PostgreSQL give. */
export function constraintsOf({
  tableName,
  props,
  uniques,
  checks,
}: EntityMetadata): Record<string, FieldProblem> {
  const problems: Record<string, FieldProblem> = {};
  const add = (field: string, reason: string, names: unknown[]): void => {
    for (const name of names) if (typeof name === 'string') problems[name] = { field, reason };
  };
  for (const { name, kind, fieldNames = [], unique, foreignKeyName } of props) {
    const prefix = `${tableName}_${fieldNames[0]}`;
    add(name, 'TAKEN', [`${prefix}_unique`, `${prefix}_key`, unique]);
    add(name, 'INVALID', [`${prefix}_check`]);
    if (kind !== ReferenceKind.SCALAR)
      add(name, 'DOES_NOT_EXIST', [`${prefix}_foreign`, `${prefix}_fkey`, foreignKeyName]);
  }
  for (const { name, properties = [] } of uniques) {
    const names: string[] = [properties].flat();
    const columns = names.map((property) => props.find((prop) => prop.name === property)?.fieldNames[0]);
    // Of several columns the last is blamed: the earlier ones are usually its scope.
    const field = names.at(-1);
    if (field) add(field, 'TAKEN', [name ?? `${tableName}_${columns.join('_')}_unique`]);
  }
  for (const { name, property } of checks) if (property) add(property, 'INVALID', [name]);
  return problems;
}
