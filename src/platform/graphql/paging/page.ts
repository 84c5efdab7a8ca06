import sql, { join, raw, type Sql } from 'sql-template-tag';
import { invalidField } from '../../errors/app-error.js';
import { FieldProblems } from '../../errors/field-problems.js';
import { type Connection, type CountedConnection, DEFAULT_PAGE_SIZE, type PageArgs } from './connection.js';
import { cursorOf, expressionsOf, keyIn, type Keyset } from './keyset.js';
import { limitTo, MAX_LIST_SIZE } from './list-args.js';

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

    const { descending = false } = keyset;
    if (after != null) this.conditions.push(this.beyond('after', after, descending ? '<' : '>'));
    if (before != null) this.conditions.push(this.beyond('before', before, descending ? '>' : '<'));
    const direction = descending === this.isBackward ? 'asc' : 'desc';
    const order = raw(
      expressionsOf(keyset)
        .map((column) => `${column} ${direction}`)
        .join(', '),
    );
    // The extra row tells whether there are more.
    this.orderAndLimit = sql`order by ${order} ${limitTo(this.size + 1)}`;
  }

  connection(rows: Row[]): Connection<Row> {
    const hasMore = rows.length > this.size;
    const nodes = rows.slice(0, this.size);
    if (this.isBackward) nodes.reverse();
    const edges = nodes.map((node) => ({ node, cursor: cursorOf(this.keyset, node) }));
    const pageInfo = {
      hasNextPage: this.isBackward ? this.args.before != null : hasMore,
      hasPreviousPage: this.isBackward ? hasMore : this.args.after != null,
      startCursor: edges[0]?.cursor,
      endCursor: edges.at(-1)?.cursor,
    };
    return { edges, nodes, pageInfo };
  }

  /** For a `CountedConnectionOf`. `count` runs only if the query selects `totalCount`. */
  countedConnection(rows: Row[], count: () => Promise<number>): CountedConnection<Row> {
    return { ...this.connection(rows), counter: [count] };
  }

  private beyond(field: string, cursor: string, comparison: '<' | '>'): Sql {
    const key = keyIn(this.keyset, cursor);
    if (!key) throw invalidField(field, 'INVALID_CURSOR');
    return sql`(${raw(expressionsOf(this.keyset).join(', '))}) ${raw(comparison)} (${join(key)})`;
  }
}
