import { UsageError } from '../errors/usage-error.js';
import type { NamedValue } from './json-names.js';
import type { Cell } from './row.js';

const MAX_COLUMNS = 2000;

/** The names in a JSON file's rows, in order of appearance. */
export class JsonColumns {
  private readonly positions = new Map<string, number>();
  private list: string[] = [];

  /** The same array until there is a new key. */
  get names(): readonly string[] {
    if (this.positions.size > this.list.length) this.list = [...this.positions.keys()];
    return this.list;
  }

  cells(values: NamedValue[]): Cell[] {
    const cells: Cell[] = [];
    for (const [name, value] of values) cells[this.positionOf(name)] = toCell(value);
    return cells;
  }

  private positionOf(name: string): number {
    const known = this.positions.get(name);
    if (known !== undefined) return known;
    if (this.positions.size === MAX_COLUMNS) {
      throw new UsageError(`The JSON has over ${MAX_COLUMNS} different keys, so it is not a table.`);
    }
    this.positions.set(name, this.positions.size);
    return this.positions.size - 1;
  }
}

function toCell(value: unknown): Cell {
  if (typeof value === 'string' || typeof value === 'number') return value;
  return value === null ? undefined : JSON.stringify(value);
}
