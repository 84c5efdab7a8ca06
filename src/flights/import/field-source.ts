import type { Cell } from '../../platform/files/row.js';
import type { Field, Units } from './column-names.js';

export interface FieldSource {
  /** The column's name, or the flag that gave the value. */
  label: string;
  units: Units;
  read: (cells: readonly Cell[]) => Cell;
}

/** Where each field is found in a file's rows. */
export type Layout = Partial<Record<Field, FieldSource>>;
