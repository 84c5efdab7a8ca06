import { raw, type Sql } from 'sql-template-tag';
import type { Selection } from './selection.js';

interface ColumnOptions<Field> {
  /** Fetched whatever the query selects. */
  always: Field[];
  /** GraphQL fields that are worked out from other columns. */
  derived?: Record<string, Field[]>;
}

/** The SQL behind each field of a type, so that a statement fetches only what the query selects. */
export class Columns<Field extends string> {
  private readonly fieldsBySelection = new WeakMap<Selection, Field[]>();
  private readonly allFields: Field[];

  constructor(
    private readonly expressions: Record<Field, string>,
    private readonly options: ColumnOptions<NoInfer<Field>>,
  ) {
    this.allFields = Object.keys(expressions) as Field[];
  }

  /** A select list; of every column when there is no selection. */
  list(selection?: Selection): Sql {
    return this.listOf(this.fields(selection));
  }

  listWithout(unwanted: Field): Sql {
    return this.listOf(this.allFields.filter((field) => field !== unwanted));
  }

  /** The same columns for a joined table, and the way to lift them out of a joined row. */
  joined<Row>(name: string, selection: Selection): { list: Sql; extract: (row: object) => Row } {
    const aliases = this.fields(selection).map((field) => [field, `${name}.${field}`] as const);
    return {
      list: raw(aliases.map(([field, alias]) => `${this.expressions[field]} as "${alias}"`).join(', ')),
      extract: (row) => {
        const nested: Record<string, unknown> = {};
        for (const [field, alias] of aliases) nested[field] = (row as Record<string, unknown>)[alias];
        return nested as Row;
      },
    };
  }

  private listOf(fields: Field[]): Sql {
    return raw(fields.map((field) => `${this.expressions[field]} as "${field}"`).join(', '));
  }

  private fields(selection?: Selection): Field[] {
    if (!selection) return this.allFields;
    if (!this.fieldsBySelection.has(selection)) {
      const { always, derived = {} } = this.options;
      const needed = Object.entries(derived).flatMap(([name, sources]) =>
        selection.has(name) ? sources : [],
      );
      const isWanted = (field: Field): boolean =>
        selection.needs(field) || always.includes(field) || needed.includes(field);
      this.fieldsBySelection.set(selection, this.allFields.filter(isWanted));
    }
    return this.fieldsBySelection.get(selection)!;
  }
}
