import type { JsonObject } from './json-values.js';
import { quote } from './values/value-error.js';

const MAX_GROUPS = 1000;
/** Stands for every key after the first MAX_GROUPS. */
const OTHERS = '…';
const GROUPS_DESCRIBED = 3;
const KEYS_DESCRIBED = 20;

/** Objects under one key that were not read as rows. */
export interface LeftOut {
  key: string;
  count: number;
  inList: boolean;
  /** The first of them. */
  example: JsonObject;
}

export class LeftOutTally {
  private readonly byKey = new Map<string, LeftOut>();

  get groups(): LeftOut[] {
    return [...this.byKey.values()];
  }

  add(key: string, example: JsonObject, inList: boolean): void {
    const name = this.byKey.has(key) || this.byKey.size < MAX_GROUPS ? key : OTHERS;
    const group = this.byKey.get(name);
    if (group) group.count++;
    else this.byKey.set(name, { key: name, count: 1, inList, example });
  }

  /** For an item whose list turned out to be one of rows. */
  takeBack(key: string): void {
    const group = this.byKey.get(key) ?? this.byKey.get(OTHERS)!;
    if (--group.count === 0) this.byKey.delete(group.key);
  }

  /** Sentences that show what there is to name with --map. */
  describeKeys(): string {
    const sentences = this.groups.slice(0, GROUPS_DESCRIBED).map(({ key, example }) => {
      const keys = Object.keys(example).slice(0, KEYS_DESCRIBED);
      return ` The objects in ${quote(key)} have the keys ${keys.map(quote).join(', ')}.`;
    });
    return sentences.join('');
  }
}
