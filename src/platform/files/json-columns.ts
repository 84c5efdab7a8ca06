import { LRUCache } from 'lru-cache';
import { UsageError } from '../errors/usage-error.js';
import type { Cell, ColumnTest } from './row.js';

const MAX_COLUMNS = 2000;
const MAX_DEPTH = 8;

/**
 * The keys of a JSON file's rows, in order of appearance. A nested value that the caller knows by its
 * dotted name, such as `price.total` or `legs.last.to`, is a column in place of the key that holds it.
 */
export class JsonColumns {
  private readonly positions = new Map<string, number>();
  private readonly isKnown: LRUCache<string, boolean>;
  private list: string[] = [];

  constructor(isColumn: ColumnTest) {
    this.isKnown = new LRUCache({ max: 10_000, memoMethod: (name) => isColumn(name) });
  }

  /** The same array until there is a new key. */
  get names(): readonly string[] {
    if (this.positions.size > this.list.length) this.list = [...this.positions.keys()];
    return this.list;
  }

  cells(record: Record<string, unknown>): Cell[] {
    const cells: Cell[] = [];
    for (const [key, value] of Object.entries(record)) {
      if (!this.putNested(cells, key, value, 1)) this.put(cells, key, value);
    }
    return cells;
  }

  /** Whether `parent` holds any known value. */
  private putNested(cells: Cell[], path: string, parent: unknown, depth: number): boolean {
    if (typeof parent !== 'object' || parent === null || depth === MAX_DEPTH) return false;
    const entries: [string, unknown][] = Object.entries(parent);
    if (Array.isArray(parent) && parent.length > 0) entries.push(['last', parent.at(-1)]);
    let found = false;
    for (const [key, value] of entries) {
      const name = `${path}.${key}`;
      if (this.putNested(cells, name, value, depth + 1)) found = true;
      else if (this.isKnown.memo(name)) {
        this.put(cells, name, value);
        found = true;
      }
    }
    return found;
  }

  private put(cells: Cell[], name: string, value: unknown): void {
    if (!this.positions.has(name)) this.positions.set(name, this.positions.size);
    if (this.positions.size > MAX_COLUMNS) {
      throw new UsageError(`The JSON has over ${MAX_COLUMNS} different keys, so it is not a table.`);
    }
    cells[this.positions.get(name)!] = toCell(value);
  }
}

function toCell(value: unknown): Cell {
  if (typeof value === 'string' || typeof value === 'number') return value;
  return value === null ? undefined : JSON.stringify(value);
}
