import type { ColumnTest } from './row.js';

/** So many known names make a header, whatever else its row holds. */
const SURE_HEADER = 3;
const FOUR_DIGITS = /(\d\D*){4}/;

/**
 * The index of the first row of data, in a table that has no header. `likeliest` is the row that would be
 * taken for one. It can be a row of data too, since a value such as `direct` is also a column's name.
 */
export function startOfData(head: string[][], likeliest: number, isColumn: ColumnTest): number | undefined {
  const first = head.findIndex(looksLikeData);
  if (first < 0 || likeliest < first) return undefined;
  const candidate = head[likeliest]!;
  const known = candidate.filter((name) => !/^\d+$/.test(name) && isColumn(name)).length;
  const isHeader = known >= SURE_HEADER || (known > 1 && !looksLikeData(candidate));
  // Only titles are passed over. A faulty row above the first good one must still be counted.
  return isHeader ? undefined : head.findIndex((cells) => !isTitle(cells));
}

function isTitle(cells: string[]): boolean {
  const filled = cells.filter((cell) => cell.trim());
  return filled.length < 2 || !filled.some((cell) => /\d/.test(cell));
}

/** Several cells with digits, one of them long enough for a date. */
export function looksLikeData(cells: string[]): boolean {
  const withDigits = cells.filter((cell) => /\d/.test(cell));
  return withDigits.length >= 2 && withDigits.some((cell) => FOUR_DIGITS.test(cell));
}

/** The names of columns that have none: `1`, `2` and so on. */
export function positions(width: number): string[] {
  return Array.from({ length: width }, (_, index) => String(index + 1));
}
