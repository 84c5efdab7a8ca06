import type { Cell } from '../row.js';

const MAX_PRINTED = 300;

/** One cell cannot be read. It costs its value or its row, where a UsageError costs the file. */
export class ValueError extends Error {
  constructor(
    readonly cell: Cell,
    readonly problem: string,
  ) {
    super(`${quote(cell)} ${problem}`);
  }
}

/** A cell as it is safe to show on a terminal: short, with control characters escaped. */
export function quote(cell: Cell): string {
  const text = String(cell ?? '');
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text).replace(/\p{Cc}/gu, '?');
}

/** A file's text as it is safe to show without quotes. */
export function printable(text: string): string {
  return text.slice(0, MAX_PRINTED).replace(/\p{Cc}/gu, ' ');
}
