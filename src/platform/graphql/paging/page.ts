import sql, { join, raw, type Sql, type Value } from 'sql-template-tag';
import type { z } from 'zod';
import { invalidField } from '../../errors/app-error.js';
import { FieldProblems } from '../../errors/field-problems.js';
import { type Connection, DEFAULT_PAGE_SIZE, type PageArgs } from './connection.js';
import { limitTo, MAX_LIST_SIZE } from './list-args.js';

/** An order without ties, and how a row's place in it is written into a cursor. */
export interface Keyset<Row> {
  /** Keeps one list's cursors out of another. */
  name: string;
  columns: string[];
  descending?: boolean;
  keyOf: (row: Row) => Value[];
  validKey: z.ZodType<Value[]>;
}

/** One page of a Relay connection. Cursors hold keys, not offsets, so a page costs the same anywhere in the list. */
export class Page<Row> {
  readonly conditions: Sql[] = [];
  readonly orderAndLimit: Sql;
  private readonly size: number;
  private readonly isBackward: boolean;

  constructor(
    private readonly keyset: Keyset<Row>,
    private readonly args: PageArgs,
  ) {
    const { first, last, after, before } = args;
    if (first != null && last != null) throw invalidField('last', 'NOT_WITH', { other: 'first' });
    this.isBackward = last != null || (first == null && after == null && before != null);
    this.size = first ?? last ?? DEFAULT_PAGE_SIZE;
    new FieldProblems()
      .requireRange(this.isBackward ? 'last' : 'first', this.size, 0, MAX_LIST_SIZE)
      .throwIfAny();

    const { columns, descending = false } = keyset;
    if (after != null) this.conditions.push(this.beyond('after', after, descending ? '<' : '>'));
    if (before != null) this.conditions.push(this.beyond('before', before, descending ? '>' : '<'));
    const direction = descending === this.isBackward ? 'asc' : 'desc';
    const order = raw(columns.map((column) => `${column} ${direction}`).join(', '));
    // The extra row tells whether there are more.
    this.orderAndLimit = sql`order by ${order} ${limitTo(this.size + 1)}`;
  }

  connection(rows: Row[]): Connection<Row> {
    const hasMore = rows.length > this.size;
    const nodes = rows.slice(0, this.size);
    if (this.isBackward) nodes.reverse();
    const edges = nodes.map((node) => ({ node, cursor: this.cursorOf(node) }));
    const pageInfo = {
      hasNextPage: this.isBackward ? this.args.before != null : hasMore,
      hasPreviousPage: this.isBackward ? hasMore : this.args.after != null,
      startCursor: edges[0]?.cursor,
      endCursor: edges.at(-1)?.cursor,
    };
    return { edges, nodes, pageInfo };
  }

  private cursorOf(row: Row): string {
    return Buffer.from(JSON.stringify([this.keyset.name, ...this.keyset.keyOf(row)])).toString('base64url');
  }

  private beyond(field: string, cursor: string, comparison: '<' | '>'): Sql {
    const key = this.keyIn(cursor);
    if (!key) throw invalidField(field, 'INVALID_CURSOR');
    return sql`(${raw(this.keyset.columns.join(', '))}) ${raw(comparison)} (${join(key)})`;
  }

  private keyIn(cursor: string): Value[] | undefined {
    try {
      const [name, ...key] = JSON.parse(Buffer.from(cursor, 'base64url').toString()) as unknown[];
      return name === this.keyset.name ? this.keyset.validKey.safeParse(key).data : undefined;
    } catch {
      return undefined;
    }
  }
}
