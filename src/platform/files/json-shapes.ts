import { isContainer } from './json-values.js';

const KEPT_OF_A_SHAPE = 8;
const MAX_SHAPES = 1000;
const MAX_DEPTH = 8;
/** An object of so few plain values, such as an entry of a dictionary, costs little to keep. */
const FEW_VALUES = 3;

/** Thins out the members of an object that lists things by id, since the first few show what the others are. */
export class JsonShapes {
  private readonly counts = new Map<string, number>();

  static thin(members: [key: string, value: unknown][]): [key: string, value: unknown][] {
    if (members.length <= KEPT_OF_A_SHAPE) return members;
    const shapes = new JsonShapes();
    return members.filter(([, value]) => shapes.keeps(value));
  }

  keeps(value: unknown): boolean {
    if (!isContainer(value) || isSmall(value)) return true;
    const shape = shapeOf(value, MAX_DEPTH);
    const count = this.counts.get(shape) ?? 0;
    if (count === KEPT_OF_A_SHAPE) return false;
    // Forgetting bounds the memory, and only keeps more.
    if (this.counts.size === MAX_SHAPES) this.counts.clear();
    this.counts.set(shape, count + 1);
    return true;
  }
}

function isSmall(container: object): boolean {
  const values = Object.values(container);
  return values.length <= FEW_VALUES && !values.some(isContainer);
}

/** The keys of a record, or the shape of the first thing in a list or among ids. */
function shapeOf(value: unknown, depth: number): string {
  if (!isContainer(value) || depth === 0) return '';
  if (Array.isArray(value)) return `[${shapeOf(value[0], depth - 1)}]`;
  const members = Object.entries(value);
  if (members.every(([, member]) => isContainer(member))) return `{${shapeOf(members[0]?.[1], depth - 1)}}`;
  // A search that found nothing does not show what the others hold.
  const filled = members.filter(([, member]) => !Array.isArray(member) || member.length > 0);
  return filled.map(([key]) => key).join();
}
