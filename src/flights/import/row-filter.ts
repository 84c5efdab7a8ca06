import { UsageError } from '../../platform/errors/usage-error.js';
import type { Cell } from '../../platform/files/row.js';
import { quote } from '../../platform/files/values/value-error.js';
import { findColumn } from './find-column.js';

/** One --where. */
export interface Condition {
  column: string;
  value: string;
  isNegated: boolean;
}

export type RowFilter = (cells: readonly Cell[]) => boolean;

const CONDITION = /^(?<column>.+?)(?<not>!?)=(?<value>.*)$/s;

export function readConditions(texts: string[] = []): Condition[] {
  return texts.map((text) => {
    const { column, not, value = '' } = CONDITION.exec(text)?.groups ?? {};
    if (column) return { column, value: comparable(value), isNegated: not === '!' };
    throw new UsageError(`--where ${quote(text)} must be COLUMN=VALUE or COLUMN!=VALUE.`);
  });
}

/** A row passes if each named column holds one of the values given for it, and none of those ruled out. */
export function rowFilter(conditions: Condition[], names: readonly string[]): RowFilter | undefined {
  if (conditions.length === 0) return undefined;
  const byColumn = new Map<number, { wanted: string[]; unwanted: string[] }>();
  for (const { column, value, isNegated } of conditions) {
    const index = findColumn('--where', column, names);
    const values = byColumn.get(index) ?? { wanted: [], unwanted: [] };
    values[isNegated ? 'unwanted' : 'wanted'].push(value);
    byColumn.set(index, values);
  }
  const tests = [...byColumn];
  return (cells) =>
    tests.every(([index, { wanted, unwanted }]) => {
      const value = comparable(cells[index]);
      return !unwanted.includes(value) && (wanted.length === 0 || wanted.includes(value));
    });
}

function comparable(cell: Cell): string {
  const text = String(cell ?? '').replace(/[\s\p{Cc}]+/gu, ' ');
  return text.trim().normalize().toLowerCase();
}
