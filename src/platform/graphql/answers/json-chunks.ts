/** A value that is shorter as JSON is written in one piece. */
export const CHUNK_LENGTH = 65_536;

/** A lower bound on a value's length as JSON, found without writing it. Counting stops once it is over `limit`. */
export function leastJsonLength(value: unknown, limit: number): number {
  if (typeof value === 'string') return value.length + 2;
  if (!isContainer(value)) return 1;
  let length = 1;
  if (Array.isArray(value)) {
    for (const item of value) {
      length += 1 + leastJsonLength(item, limit - length);
      if (length > limit) break;
    }
    return length;
  }
  for (const key in value) {
    const item = value[key];
    const isLeftOut = item === undefined || typeof item === 'function';
    if (!isLeftOut) length += key.length + 4 + leastJsonLength(item, limit - length);
    if (length > limit) break;
  }
  return length;
}

/** What `JSON.stringify` gives, in chunks, so that no huge string is made and other work can run in between. */
export function* jsonChunks(value: object): Generator<Buffer> {
  let pending = '';
  for (const piece of piecesOf(value) ?? []) {
    pending += piece;
    if (pending.length < CHUNK_LENGTH) continue;
    yield Buffer.from(pending);
    pending = '';
  }
  if (pending) yield Buffer.from(pending);
}

/** Undefined for what JSON leaves out. */
function piecesOf(value: unknown): Iterable<string> | undefined {
  if (isContainer(value) && leastJsonLength(value, CHUNK_LENGTH) > CHUNK_LENGTH)
    return Array.isArray(value) ? piecesOfList(value) : piecesOfObject(value);
  const json = JSON.stringify(value) as string | undefined;
  return json === undefined ? undefined : [json];
}

function* piecesOfList(list: unknown[]): Generator<string> {
  yield '[';
  for (const [index, item] of list.entries()) {
    if (index > 0) yield ',';
    yield* piecesOf(item) ?? ['null'];
  }
  yield ']';
}

function* piecesOfObject(object: object): Generator<string> {
  let separator = '';
  yield '{';
  for (const [key, item] of Object.entries(object)) {
    const pieces = piecesOf(item);
    if (!pieces) continue;
    yield `${separator}${JSON.stringify(key)}:`;
    yield* pieces;
    separator = ',';
  }
  yield '}';
}

// An application's scalar can be anything, such as a `Date`, which says itself how it is written.
function isContainer(value: unknown): value is Record<string, unknown> | unknown[] {
  return typeof value === 'object' && value !== null && typeof (value as Partial<Date>).toJSON !== 'function';
}
