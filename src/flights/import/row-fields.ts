import type { Cell } from '../../platform/files/row.js';
import { isMissing } from '../../platform/files/values/text.js';
import { ValueError } from '../../platform/files/values/value-error.js';
import type { Field, Units } from './column-names.js';
import { type Layout, SET_BY_FLAG } from './field-source.js';
import { cellError } from './row-error.js';

const JSON_OBJECT = /^\{"\w+":/;

type Parse<T> = (cell: string | number, units: Units) => T;

/** One row's cells by field, and what had to be assumed in reading them. */
export class RowFields {
  readonly warnings: string[] = [];

  constructor(
    private readonly layout: Layout,
    private readonly cells: readonly Cell[],
  ) {}

  has(field: Field): boolean {
    return this.layout[field] !== undefined;
  }

  /** Undefined where the file has no such column, or --set stands in for it. */
  columnOf(field: Field): string | undefined {
    const label = this.layout[field]?.label;
    return label === SET_BY_FLAG ? undefined : label;
  }

  /** As the file has it, for a message. */
  cell(field: Field): Cell {
    try {
      return this.layout[field]?.read(this.cells);
    } catch (error) {
      if (error instanceof ValueError) return error.cell;
      throw error;
    }
  }

  /** Undefined where the file has no such column or the cell is empty. `help` is asked only if it is unreadable. */
  read<T>(field: Field, parse: Parse<T>, help?: () => string[]): T | undefined {
    const source = this.layout[field];
    if (!source) return undefined;
    try {
      const cell = source.read(this.cells);
      if (typeof cell === 'string' && cell.startsWith('{') && JSON_OBJECT.test(cell)) {
        throw new ValueError(cell, `is an object (--map ${field}=${source.label}.KEY reads one of its keys)`);
      }
      return isMissing(cell) ? undefined : parse(cell, source.units);
    } catch (error) {
      throw error instanceof ValueError
        ? cellError(source.label, error.cell, error.problem, help?.())
        : error;
    }
  }
}
