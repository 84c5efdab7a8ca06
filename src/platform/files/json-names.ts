import { LRUCache } from 'lru-cache';
import { isContainer, type JsonObject } from './json-values.js';
import type { ColumnTest } from './row.js';

const MAX_DEPTH = 8;

export type NamedValue = [name: string, value: unknown];

/**
 * Names an object's values. A nested value that the caller knows by its dotted name, such as `price.total` or
 * `legs.last.to`, takes the place of the key that holds it.
 */
export class JsonNames {
  private readonly isKnown: LRUCache<string, boolean>;

  constructor(isColumn: ColumnTest) {
    this.isKnown = new LRUCache({ max: 10_000, memoMethod: (name) => isColumn(name) });
  }

  /** With `breadth`, only so many members of each nested value are looked at, and a list's last. */
  valuesOf(record: JsonObject, breadth = Infinity): NamedValue[] {
    const values: NamedValue[] = [];
    for (const member of Object.entries(record)) {
      if (!this.addNested(values, member, 1, breadth)) values.push(member);
    }
    return values;
  }

  /** Whether `parent` holds any known value. */
  private addNested(
    values: NamedValue[],
    [path, parent]: NamedValue,
    depth: number,
    breadth: number,
  ): boolean {
    if (!isContainer(parent) || depth === MAX_DEPTH) return false;
    const members: NamedValue[] = Object.entries(parent);
    if (members.length > breadth) members.length = breadth;
    if (Array.isArray(parent) && parent.length > 0) members.push(['last', parent.at(-1)]);
    const before = values.length;
    for (const [key, value] of members) {
      const nested: NamedValue = [`${path}.${key}`, value];
      if (!this.addNested(values, nested, depth + 1, breadth) && this.isKnown.memo(nested[0]))
        values.push(nested);
    }
    return values.length > before;
  }
}
