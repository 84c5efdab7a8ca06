import { JsonScanner, type Opened } from './json-scanner.js';
import { JsonShapes } from './json-shapes.js';
import { INVALID, isContainer, isObject, parseJson } from './json-values.js';

/** How many members are kept from the start of an object, and as many from its end. */
const KEPT_MEMBERS = 50;
const KEPT_ITEMS = 3;
const KEPT_TEXT = 1000;
/** The object may be a row, so its own longer texts are kept, up to this length in all. */
const KEPT_OWN_TEXT = 100_000;
const KEPT_DEPTH = 12;

type Member = [key: string, value: unknown];

/** What is kept of an opened object or array. */
class Outline {
  private readonly members: Member[] = [];
  private readonly shapes = new JsonShapes();
  private textLeft = KEPT_OWN_TEXT;

  constructor(private readonly isList: boolean) {}

  get isFull(): boolean {
    return this.isList && this.members.length === KEPT_ITEMS;
  }

  add(key: string, value: unknown): void {
    if (this.isList && !isContainer(value)) return;
    if (!(value instanceof Outline) && !this.shapes.keeps(value)) return;
    this.members.push([key, value]);
    if (this.members.length > 2 * KEPT_MEMBERS) this.members.splice(KEPT_MEMBERS, 1);
  }

  abridge(value: unknown): unknown {
    if (typeof value !== 'string' || value.length > this.textLeft) return abridge(value, 0);
    this.textLeft -= value.length;
    return value;
  }

  toValue(): unknown {
    const members = this.members.map(([key, value]): Member => [
      key,
      value instanceof Outline ? value.toValue() : value,
    ]);
    return this.isList ? members.map(([, value]) => value) : Object.fromEntries(members);
  }
}

/**
 * Stands in for the objects and arrays that are too long to parse whole. A wrapper's keys can come after its
 * list, so they take a pass of their own over the file.
 */
export class JsonOutlines {
  private readonly outlines = new Map<number, Outline>();

  static async read(text: AsyncIterable<string>, firstLine: number): Promise<JsonOutlines> {
    const result = new JsonOutlines();
    const scanner = new JsonScanner(firstLine);
    for await (const chunk of text) {
      for (const piece of scanner.scan(chunk)) {
        const parent = piece.parent && result.outlines.get(piece.parent.id);
        const outline = 'id' in piece ? result.start(piece) : undefined;
        if (!parent || parent.isFull) continue;
        parent.add(piece.key ?? '', 'text' in piece ? parent.abridge(parseJson(piece.text)) : outline);
      }
    }
    scanner.end();
    return result;
  }

  valueOf({ id }: Opened): unknown {
    return this.outlines.get(id)!.toValue();
  }

  private start({ id, isList }: Opened): Outline {
    const outline = new Outline(isList);
    this.outlines.set(id, outline);
    return outline;
  }
}

/** A list keeps its last item, since `last` can be part of a column's name. */
function abridge(value: unknown, depth: number): unknown {
  if (value === INVALID || depth === KEPT_DEPTH) return null;
  if (typeof value === 'string') return value.length > KEPT_TEXT ? null : value;
  if (Array.isArray(value)) return ends(value, KEPT_ITEMS - 1, 1).map((item) => abridge(item, depth + 1));
  if (!isObject(value)) return value;
  const members = ends(JsonShapes.thin(Object.entries(value)), KEPT_MEMBERS, KEPT_MEMBERS);
  return Object.fromEntries(members.map(([key, member]) => [key, abridge(member, depth + 1)]));
}

function ends<T>(items: T[], first: number, last: number): T[] {
  return items.length > first + last ? [...items.slice(0, first), ...items.slice(-last)] : items;
}
