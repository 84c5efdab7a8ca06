import type { Cell, Row } from '../../platform/files/row.js';
import { isMissing } from '../../platform/files/values/text.js';
import type { ColumnName, Field, Units } from './column-names.js';

/** The label of a value that --set gave. */
export const SET_BY_FLAG = '--set';

export interface FieldSource {
  /** The column's name, or the flag that gave the value. */
  label: string;
  units: Units;
  /** Only its name chose the column, and files use that name for more than one thing. */
  isLoose?: boolean;
  read: (cells: readonly Cell[]) => Cell;
}

export type Column = ColumnName & FieldSource;

/** Where each field is found in a file's rows. */
export type Layout = Partial<Record<Field, FieldSource>>;

/** The distinct values of a column. */
export function valuesOf(source: FieldSource, sample: Row[]): string[] {
  const cells = sample.filter((row) => !row.problem).map((row) => source.read(row.cells));
  return [...new Set(cells.filter((cell) => !isMissing(cell)).map(String))];
}
