import type { Cell, Row } from '../../platform/files/row.js';
import { isMissing, isSpreadsheetError } from '../../platform/files/values/text.js';
import { quote, ValueError } from '../../platform/files/values/value-error.js';
import type { Field, Units } from './column-names.js';
import { type Layout, SET_BY_FLAG } from './field-source.js';
import { cellError, flag, RowError } from './row-error.js';

const JSON_OBJECT = /^\{"\w+":/;
const IS_OBJECT = 'is an object';

type Parse<T> = (cell: string | number, units: Units) => T;

/** A value that could not be read, and that its row can do without. */
export interface Loss {
  field: Field;
  cause: string;
  /** The fields whose columns gave the value. */
  sources: Field[];
}

/** One row's cells by field, and what had to be assumed or left out in reading them. */
export class RowFields {
  readonly warnings: string[] = [];
  readonly losses: Loss[] = [];

  constructor(
    private readonly layout: Layout,
    private readonly row: Row,
    /** Whether --map can reach into a cell, as it can in JSON. */
    private readonly isNested: boolean,
  ) {}

  has(field: Field): boolean {
    return this.layout[field] !== undefined;
  }

  isSet(field: Field): boolean {
    return this.layout[field]?.label === SET_BY_FLAG;
  }

  isLoose(field: Field): boolean {
    return this.layout[field]?.isLoose === true;
  }

  labelOf(field: Field): string {
    return this.layout[field]?.label ?? field;
  }

  /** Undefined unless the field comes from one column, which --where could name. */
  columnOf(field: Field): string | undefined {
    const label = this.layout[field]?.label;
    return this.row.columns.find((name) => name === label);
  }

  /** As the file has it. */
  cell(field: Field): Cell {
    try {
      return this.layout[field]?.read(this.row.cells);
    } catch (error) {
      if (error instanceof ValueError) return error.cell;
      throw error;
    }
  }

  /** Undefined where the file has no such column or the cell is empty. `help` is asked only if it is unreadable. */
  read<T>(field: Field, parse: Parse<T>, help?: () => string[]): T | undefined {
    try {
      return this.parse(field, parse);
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      const canMap = error.problem === IS_OBJECT && this.isNested && this.columnOf(field) !== undefined;
      throw cellError(
        this.labelOf(field),
        error.cell,
        error.problem,
        canMap ? this.keyHelp(field) : help?.(),
      );
    }
  }

  /** As `read`, but an unreadable cell costs only its value. */
  readOptional<T>(field: Field, parse: Parse<T>): T | undefined {
    try {
      return this.parse(field, parse);
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      this.lose(field, error.message);
      return undefined;
    }
  }

  /** Notes that a value is left out. One that --set gave is a mistake in the command, and rejects the row. */
  lose(field: Field, cause: string, from: Field[] = [field]): void {
    const sources = from.filter((source) => this.has(source));
    const isStated = sources.length > 0 && sources.every((source) => this.isSet(source));
    if (isStated)
      throw new RowError(`--set ${field}: ${cause}`, { kind: `--set ${field} does not fit`, example: cause });
    this.losses.push({ field, cause, sources });
  }

  hasLost(field: Field): boolean {
    return this.losses.some((loss) => loss.field === field);
  }

  private parse<T>(field: Field, parse: Parse<T>): T | undefined {
    const source = this.layout[field];
    if (!source) return undefined;
    const cell = source.read(this.row.cells);
    if (isMissing(cell)) return undefined;
    if (typeof cell === 'string') {
      if (cell.startsWith('{') && JSON_OBJECT.test(cell)) throw new ValueError(cell, IS_OBJECT);
      if (isSpreadsheetError(cell)) throw new ValueError(cell, 'is the error of a spreadsheet formula');
    }
    return parse(cell, source.units);
  }

  private keyHelp(field: Field): string[] {
    const key = flag('--map', field, `${this.labelOf(field)}.KEY`);
    return [`Read one of the keys of ${quote(this.labelOf(field))} with ${key}.`];
  }
}
