import { isStorable } from '../../database/storable-text.js';
import { MAX_INT } from '../../graphql/paging/list-args.js';
import { type Cell, columnKey, type Row } from '../row.js';
import type { MomentReader } from '../values/moments.js';
import { quote, ValueError } from '../values/value-error.js';

/** Costs its row, and no other. */
export class RowRejected extends Error {}

const positionsByColumns = new WeakMap<readonly string[], Map<string, number>>();

/** A row of a Rails table, as psql or SQLite export it. An absent column and an empty cell both read as null. */
export class RailsRow {
  private readonly positions: Map<string, number>;

  constructor(
    private readonly row: Row,
    private readonly moments: MomentReader,
    /** Says a message once, however many rows give it. */
    readonly warn: (message: string) => void,
  ) {
    const { columns } = row;
    if (!positionsByColumns.has(columns)) {
      positionsByColumns.set(columns, new Map(columns.map((name, index) => [columnKey(name), index])));
    }
    this.positions = positionsByColumns.get(columns)!;
  }

  has(column: string): boolean {
    return this.positions.has(columnKey(column));
  }

  /** Exactly as stored: a post or a surname may well read "NULL". */
  freeText(column: string): string | null {
    const text = String(this.cell(column) ?? '');
    if (!isStorable(text)) throw new RowRejected(`${column} contains a NUL or a broken character`);
    return text || null;
  }

  text(column: string): string | null {
    const text = this.freeText(column)?.trim();
    return !text || text === 'NULL' ? null : text;
  }

  count(column: string): number | null {
    const text = this.text(column);
    if (text !== null && (!/^\d+(\.0+)?$/.test(text) || Number(text) > MAX_INT)) {
      throw new RowRejected(`${column} ${quote(text)} is not a whole number up to ${MAX_INT}`);
    }
    return text === null ? null : Number(text);
  }

  id(column: string): number {
    const id = this.count(column);
    if (id === null) throw new RowRejected(`${column} is missing`);
    return id;
  }

  /** Rails writes UTC without saying so. */
  time(column: string): Date | null {
    return this.parsed(column, (text) => new Date(this.moments.readInstant(text)));
  }

  /** A `ValueError` from `parse` rejects the row. */
  parsed<Value>(column: string, parse: (text: string) => Value): Value | null {
    const text = this.text(column);
    try {
      return text === null ? null : parse(text);
    } catch (error) {
      throw error instanceof ValueError ? new RowRejected(`${column} ${error.message}`) : error;
    }
  }

  timestamps(): { createdAt: Date; updatedAt: Date } {
    const createdAt = this.time('created_at') ?? new Date();
    return { createdAt, updatedAt: this.time('updated_at') ?? createdAt };
  }

  private cell(column: string): Cell {
    return this.row.cells[this.positions.get(columnKey(column)) ?? -1];
  }
}
