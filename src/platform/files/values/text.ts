import type { Cell } from '../row.js';
import { ValueError } from './value-error.js';

const MISSING = /^\s*(|#?n\/?a|<na>|none|null|nil|na[nt]|undefined|\\N|[-–—]+)\s*$/i;

const SPREADSHEET_ERROR = /^#(DIV\/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR!|WERT!|BEZUG!|#{3,})$/;

/** Whether a cell is empty, or holds what spreadsheets, Python, R and SQL write for "no value". */
export function isMissing(cell: Cell): cell is undefined {
  return cell === undefined || (typeof cell === 'string' && MISSING.test(cell));
}

/** What a formula that failed leaves in its cell, such as `#DIV/0!`. */
export function isSpreadsheetError(text: string): boolean {
  return text.startsWith('#') && SPREADSHEET_ERROR.test(text);
}

/** Trimmed, with full-width characters and no-break spaces as their plain forms. Not for free text. */
export function plain(cell: string | number): string {
  const text = String(cell);
  return (/[^ -~]/.test(text) ? text.normalize('NFKC').replace(/[\u200b-\u200f]/g, '') : text).trim();
}

export function readBoolean(cell: string | number): boolean {
  const answer = booleanNamed(cell);
  if (answer === undefined) throw new ValueError(cell, 'is neither true nor false');
  return answer;
}

export function booleanNamed(cell: string | number): boolean | undefined {
  const text = plain(cell);
  if (/^(true|t|yes|y|1(\.0)?|wahr|vrai|verdadero|vero|ja|oui|s[ií])\.?$/i.test(text)) return true;
  if (/^(false|f|no|n|0(\.0)?|falsch|faux|falso|nein|non)\.?$/i.test(text)) return false;
  return undefined;
}
