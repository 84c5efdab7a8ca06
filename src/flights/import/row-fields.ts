import type { Cell } from '../../platform/files/row.js';
import { isMissing } from '../../platform/files/values/text.js';
import { ValueError } from '../../platform/files/values/value-error.js';
import type { Field, Units } from './column-names.js';
import type { Layout } from './field-source.js';

const JSON_OBJECT = /^\{"\w+":/;

/** Why one row is rejected. */
export class RowError extends Error {}

/** One row's cells by field, and what had to be assumed in reading them. */
export class RowFields {
  readonly warnings: string[] = [];

  constructor(
    private readonly layout: Layout,
    private readonly cells: readonly Cell[],
  ) {}

  /** Undefined where the file has no such column or the cell is empty. */
  read<T>(field: Field, parse: (cell: string | number, units: Units) => T): T | undefined {
    const source = this.layout[field];
    if (!source) return undefined;
    try {
      const cell = source.read(this.cells);
      if (typeof cell === 'string' && cell.startsWith('{') && JSON_OBJECT.test(cell)) {
        throw new ValueError(cell, `is an object (--map ${field}=${source.label}.KEY reads one of its keys)`);
      }
      return isMissing(cell) ? undefined : parse(cell, source.units);
    } catch (error) {
      throw error instanceof ValueError ? new RowError(`${source.label}: ${error.message}`) : error;
    }
  }
}
