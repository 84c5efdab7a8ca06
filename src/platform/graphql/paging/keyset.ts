import type { Value } from 'sql-template-tag';
import { z } from 'zod';
import { isStorable } from '../../database/storable-text.js';

// PostgreSQL has no year 0.
const hasYear = (text: string): boolean => !text.startsWith('0000');
const timestamp = z.iso.datetime().refine(hasYear);

/** What a cursor may hold for a column of each type. Anything else would fail in the database. */
const VALUES_BY_TYPE = {
  integer: z.int32(),
  bigint: z.int(),
  numeric: z.number(),
  text: z.string().refine(isStorable),
  uuid: z.guid(),
  date: z.iso.date().refine(hasYear),
  timestamptz: timestamp,
  'timestamptz(3)': timestamp,
};

interface KeyPart<Row> {
  /** The row's property. */
  field: keyof Row & string;
  /** Its SQL, such as `n.created_at`. Never null, and never a client's text. */
  column: string;
  type: keyof typeof VALUES_BY_TYPE;
}

/** An order without ties: the last part is unique. */
export interface Keyset<Row> {
  /** Keeps one list's cursors out of another. */
  name: string;
  by: KeyPart<Row>[];
  descending?: boolean;
}

export function expressionsOf<Row>({ by }: Keyset<Row>): string[] {
  // Rows and cursors hold milliseconds. Comparing those with microseconds would skip or repeat rows.
  return by.map(({ column, type }) =>
    type === 'timestamptz' ? `date_trunc('milliseconds', ${column})` : column,
  );
}

export function cursorOf<Row>({ name, by }: Keyset<Row>, row: Row): string {
  const key = by.map(({ field }) => {
    if (row[field] == null) throw new Error(`The list "${name}" is ordered by ${field}, which a row lacks.`);
    return row[field];
  });
  return Buffer.from(JSON.stringify([name, ...key])).toString('base64url');
}

/** Undefined unless the cursor is one of this list's. */
export function keyIn<Row>({ name, by }: Keyset<Row>, cursor: string): Value[] | undefined {
  const [cursorName, ...key] = decode(cursor);
  if (cursorName !== name || key.length !== by.length) return undefined;
  const isValid = by.every(({ type }, index) => VALUES_BY_TYPE[type].safeParse(key[index]).success);
  return isValid ? key : undefined;
}

function decode(cursor: string): unknown[] {
  try {
    const parsed: unknown = JSON.parse(Buffer.from(cursor, 'base64url').toString());
    return Array.isArray(parsed) ? parsed : [];
  } catch {
    return [];
  }
}
