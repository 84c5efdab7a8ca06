import type { Cell } from '../../platform/files/row.js';
import type { ColumnName, Field, Units } from './column-names.js';

/** The label of a value that --set gave. */
export const SET_BY_FLAG = '--set';

export interface FieldSource {
  /** The column's name, or the flag that gave the value. */
  label: string;
  units: Units;
  read: (cells: readonly Cell[]) => Cell;
}

export type Column = ColumnName & FieldSource;

/** Where each field is found in a file's rows. */
export type Layout = Partial<Record<Field, FieldSource>>;
