import { parsePath } from '../requests/attribute-path.js';
import { isObject } from '../requests/json-body.js';

const ALWAYS_RETURNED = ['schemas', 'id'];

/** Applies the parameters `attributes` and `excludedAttributes`. */
export function selectAttributes(resource: object, query: URLSearchParams): object {
  const wanted = namesIn(query.get('attributes'));
  const excluded = namesIn(query.get('excludedAttributes'));
  if (!wanted && !excluded) return resource;

  return pruned(resource, '', (name) => {
    if (ALWAYS_RETURNED.includes(name)) return true;
    if (excluded?.includes(name)) return false;
    return !wanted || wanted.some((other) => isWithin(name, other) || isWithin(other, name));
  }) as object;
}

function namesIn(list: string | null): string[] | undefined {
  if (!list?.trim()) return undefined;
  const paths = list.split(',').flatMap((text) => parsePath(text) ?? []);
  return paths.map(({ name }) => name);
}

function isWithin(name: string, parent: string): boolean {
  return name === parent || name.startsWith(`${parent}.`);
}

function pruned(value: unknown, prefix: string, isKept: (name: string) => boolean): unknown {
  if (Array.isArray(value)) return value.map((item) => pruned(item, prefix, isKept));
  if (!isObject(value)) return value;
  const entries = Object.entries(value).flatMap(([key, inner]): [string, unknown][] => {
    const name = prefix + key.toLowerCase();
    return isKept(name) ? [[key, pruned(inner, `${name}.`, isKept)]] : [];
  });
  return Object.fromEntries(entries);
}
