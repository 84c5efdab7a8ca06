import { type JsonRules, Likeness } from './json-rules.js';
import { isContainer, isObject, type JsonObject } from './json-values.js';

const MAX_DEPTH = 8;

/** The likeliest rows within an object. */
export interface Contents {
  /** In the lists that are its own members. */
  ownLists: Likeness;
  /** In lists at any depth. */
  lists: Likeness;
  /** Among objects that stand under keys, at any depth. */
  keyed: Likeness;
}

/** Looks into an object, to tell a wrapper from a row that has lists of its own. */
export class JsonSurvey {
  /** Those of the latest complete row. The next with the same keys is a row too, and needs no closer look. */
  private rowKeys?: string;

  constructor(private readonly rules: JsonRules) {}

  /** For an item of a list, or a line. */
  wrapsRows(object: JsonObject): boolean {
    if (!Object.values(object).some(isContainer)) return false;
    const keys = Object.keys(object).join();
    if (keys === this.rowKeys) return false;
    if (this.rules.likeness(object) >= Likeness.COMPLETE) {
      this.rowKeys = keys;
      return false;
    }
    const { lists, keyed } = this.contentsOf(object);
    return lists >= Likeness.PARTIAL || keyed >= Likeness.PARTIAL;
  }

  /** For an object under a key that looks like a row: whether it holds better ones. */
  holdsBetterRows(object: JsonObject): boolean {
    return this.wrapsRows(object) || this.contentsOf(object).lists >= Likeness.COMPLETE;
  }

  /** The object at the top of a file is more often a wrapper than a row. */
  isOuterWrapper(object: JsonObject): boolean {
    const own = this.rules.likeness(object);
    if (own === Likeness.CERTAIN) return false;
    const { lists, keyed } = this.contentsOf(object);
    if (own === Likeness.COMPLETE) return lists >= Likeness.COMPLETE;
    return lists >= Likeness.FAINT || keyed >= Likeness.PARTIAL;
  }

  contentsOf(object: JsonObject, depth = 0): Contents {
    const contents = { ownLists: Likeness.NONE, lists: Likeness.NONE, keyed: Likeness.NONE };
    if (depth >= MAX_DEPTH) return contents;
    for (const member of Object.values(object)) {
      if (Array.isArray(member)) {
        contents.ownLists = Math.max(contents.ownLists, this.bestIn(member, depth + 1));
      } else if (isObject(member)) {
        const own = this.rules.likeness(member);
        contents.keyed = Math.max(contents.keyed, own);
        if (own === Likeness.CERTAIN) continue;
        const inner = this.contentsOf(member, depth + 1);
        contents.keyed = Math.max(contents.keyed, inner.keyed);
        contents.lists = Math.max(contents.lists, inner.lists);
      }
    }
    contents.lists = Math.max(contents.lists, contents.ownLists);
    return contents;
  }

  /** Stops at the first item that is clearly a row. */
  private bestIn(list: unknown[], depth: number): Likeness {
    let best = Likeness.NONE;
    if (depth >= MAX_DEPTH) return best;
    for (const item of list) {
      if (Array.isArray(item)) best = Math.max(best, this.bestIn(item, depth + 1));
      else if (isObject(item)) best = Math.max(best, this.bestOf(item, depth));
      if (best >= Likeness.PARTIAL) break;
    }
    return best;
  }

  /** The item itself, or the rows that it wraps. */
  private bestOf(item: JsonObject, depth: number): Likeness {
    const own = this.rules.likeness(item);
    if (own >= Likeness.COMPLETE) return own;
    const { lists, keyed } = this.contentsOf(item, depth + 1);
    const inner: Likeness = Math.max(lists, keyed);
    return inner >= Likeness.PARTIAL ? Math.max(own, inner) : own;
  }
}
