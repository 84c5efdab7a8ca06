/** Text as the file has it, or a JSON number. Other JSON is its text; null and a missing key are undefined. */
export type Cell = string | number | undefined;

export interface Row {
  /** Where the row starts in the file, from 1. */
  line: number;
  /** The same array from row to row, until a JSON file brings a new key. */
  columns: readonly string[];
  cells: readonly Cell[];
  /** Why the cells cannot be trusted. Such a row is to be rejected. */
  problem?: string;
}

/** Whether the caller knows a column of this name. It tells the header from a title, and rows from a wrapper. */
export type ColumnTest = (name: string) => boolean;

/** Bounds the memory that a missing quote or bracket can take. */
export const MAX_ROW_LENGTH = 16 * 1024 * 1024;

/** One key for `Departure Airport`, `departure_airport` and `departureAirport`. */
export function columnKey(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}
