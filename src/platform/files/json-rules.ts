import type { LeftOut } from './json-left-out.js';
import { JsonNames, type NamedValue } from './json-names.js';
import type { JsonObject } from './json-values.js';
import type { ColumnTest } from './row.js';

/** How much an object looks like a row. */
export enum Likeness {
  NONE,
  /** It has some known keys. */
  FAINT,
  /** It has the value that rows are about, and more. */
  PARTIAL,
  /** It needs nothing from a wrapper. */
  COMPLETE,
  /** It has a documented shape. */
  CERTAIN,
}

export interface JsonRecord {
  values: NamedValue[];
  /** Why the row is to be rejected. */
  problem?: string;
}

/** What a feature knows about its JSON. `Context` is what it keeps of the wrappers around a row. */
export interface JsonRules<Context = unknown> {
  likeness(object: JsonObject): Likeness;
  /** `key` is what the wrapper stands under. A list is entered as an empty wrapper. */
  enter(wrapper: JsonObject, key: string | undefined, outer: Context | undefined): Context;
  read(row: JsonObject, context: Context): JsonRecord;
  /** Called at the end of every complete pass over the file. */
  finish?(leftOut: LeftOut[]): void;
}

/** An object with two known keys is a row, and wrappers add nothing to it. */
export function plainRules(isColumn: ColumnTest): JsonRules {
  const names = new JsonNames(isColumn);
  return {
    likeness: (object) => (Object.keys(object).filter(isColumn).length >= 2 ? Likeness.FAINT : Likeness.NONE),
    enter: () => undefined,
    read: (row) => ({ values: names.valuesOf(row) }),
  };
}
