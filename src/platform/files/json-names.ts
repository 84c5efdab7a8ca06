import { LRUCache } from 'lru-cache';
import { JsonShapes } from './json-shapes.js';
import { isContainer, type JsonObject } from './json-values.js';
import type { ColumnTest } from './row.js';

const MAX_DEPTH = 8;
const GLANCED_ITEMS = 3;
const GLANCED_KEYS = 100;

export type NamedValue = [name: string, value: unknown];
type Members = (parent: object) => NamedValue[];

/**
 * Names an object's values. A nested value that the caller knows by its dotted name, such as `price.total` or
 * `legs.last.to`, takes the place of the key that holds it.
 */
export class JsonNames {
  private readonly isKnown: LRUCache<string, boolean>;

  constructor(isColumn: ColumnTest) {
    this.isKnown = new LRUCache({ max: 10_000, memoMethod: (name) => isColumn(name) });
  }

  valuesOf(record: JsonObject): NamedValue[] {
    return this.collect(Object.entries(record), Object.entries);
  }

  /** Passes over most of a long list, which is enough to tell what kind of object this is. */
  glanceAt(record: JsonObject): NamedValue[] {
    return this.collect(JsonShapes.thin(Object.entries(record)), firstMembers);
  }

  private collect(members: NamedValue[], membersOf: Members): NamedValue[] {
    const values: NamedValue[] = [];
    for (const member of members) {
      if (!this.addNested(values, member, 1, membersOf)) values.push(member);
    }
    return values;
  }

  /** Whether `parent` holds any known value. */
  private addNested(
    values: NamedValue[],
    [path, parent]: NamedValue,
    depth: number,
    membersOf: Members,
  ): boolean {
    if (!isContainer(parent) || depth === MAX_DEPTH) return false;
    const members = membersOf(parent);
    if (Array.isArray(parent) && parent.length > 0) members.push(['last', parent.at(-1)]);
    const before = values.length;
    for (const [key, value] of members) {
      const name = `${path}.${key}`;
      const holdsKnown = this.addNested(values, [name, value], depth + 1, membersOf);
      if (!holdsKnown && this.isKnown.memo(name)) values.push([name, value]);
    }
    return values.length > before;
  }
}

function firstMembers(parent: object): NamedValue[] {
  if (Array.isArray(parent)) return Object.entries(parent.slice(0, GLANCED_ITEMS));
  return JsonShapes.thin(Object.entries(parent).slice(0, GLANCED_KEYS));
}
