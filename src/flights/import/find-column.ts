import { UsageError } from '../../platform/errors/usage-error.js';
import { columnKey } from '../../platform/files/row.js';
import { quote } from '../../platform/files/values/value-error.js';

const COLUMNS_SHOWN = 40;

/** A later row of a JSON file may yet bring the column. */
export class MissingColumnError extends UsageError {}

/** The index of the column that a flag names, by its name or by its position from 1. */
export function findColumn(flag: string, name: string, names: readonly string[]): number {
  const exact = names.indexOf(name);
  const index = exact >= 0 ? exact : names.findIndex((label) => columnKey(label) === columnKey(name));
  if (index >= 0) return index;
  if (isPosition(name) && Number(name) <= names.length) return Number(name) - 1;
  throw new MissingColumnError(`${flag}: no column is named ${quote(name)}. ${listColumns(names)}`);
}

export function isPosition(name: string): boolean {
  return /^[1-9]\d*$/.test(name);
}

export function listColumns(names: readonly string[]): string {
  return `The columns: ${names.slice(0, COLUMNS_SHOWN).map(quote).join(', ')}.`;
}
