import { badRequest } from '../scim-error.js';

export const MAX_PAGE_SIZE = 200;
const DEFAULT_PAGE_SIZE = 100;

export interface Page {
  /** The first is 1. */
  startIndex: number;
  count: number;
}

/** A number out of range is taken for the nearest in range, as RFC 7644 has it. */
export function pageOf(query: URLSearchParams): Page {
  return {
    startIndex: numberIn(query, 'startIndex', 1, Number.MAX_SAFE_INTEGER) ?? 1,
    count: numberIn(query, 'count', 0, MAX_PAGE_SIZE) ?? DEFAULT_PAGE_SIZE,
  };
}

function numberIn(query: URLSearchParams, name: string, min: number, max: number): number | undefined {
  const text = query.get(name);
  if (!text) return undefined;
  if (!/^-?\d+$/.test(text)) throw badRequest('invalidValue', `${name} must be a whole number.`);
  return Math.min(Math.max(Number(text), min), max);
}
