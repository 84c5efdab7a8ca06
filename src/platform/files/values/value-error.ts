import type { Cell } from '../row.js';

/** One cell cannot be read. It costs its row, where a UsageError costs the file. */
export class ValueError extends Error {
  constructor(cell: Cell, problem: string) {
    super(`${quote(cell)} ${problem}`);
  }
}

/** A cell as it is safe to show on a terminal: short, with control characters escaped. */
export function quote(cell: Cell): string {
  const text = String(cell ?? '');
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text).replace(/\p{Cc}/gu, '?');
}
