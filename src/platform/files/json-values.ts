export type JsonObject = Record<string, unknown>;

export const INVALID = Symbol('invalid JSON');

/** Strings are matched too, so that a NaN inside one is passed over. */
const STRING_OR_NAN = /"(?:[^"\\]|\\.)*"|NaN/g;

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // Python writes a missing number as NaN.
    const mended = text.replace(STRING_OR_NAN, (token) => (token === 'NaN' ? 'null' : token));
    return mended === text ? INVALID : parseJson(mended);
  }
}

/** An object or an array. */
export function isContainer(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

export function isObject(value: unknown): value is JsonObject {
  return isContainer(value) && !Array.isArray(value);
}

/** The value under a path of keys, or undefined where the path breaks off or ends in null. */
export function valueAt(value: unknown, ...path: string[]): unknown {
  for (const key of path) {
    if (!isContainer(value) || !Object.hasOwn(value, key)) return undefined;
    value = (value as JsonObject)[key];
  }
  return value ?? undefined;
}
