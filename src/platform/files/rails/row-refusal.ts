import type pg from 'pg';
import { quote } from '../values/value-error.js';

// SQLSTATE: a value does not fit its column, breaks a constraint, or is too large for an index.
const FAULT_OF_ROW = /^(22|23|54000)/;
/** `Key (username)=(ada) already exists.` */
const KEY = /^Key \((?<columns>.+?)\)=\((?<values>.*)\) /s;

/** Why the database refused a row. Undefined for a failure that is not the row's fault. */
export function refusalOfRow(error: unknown): string | undefined {
  const { code = '', constraint, detail = '', message } = error as pg.DatabaseError;
  if (!FAULT_OF_ROW.test(code)) return undefined;
  const key = KEY.exec(detail)?.groups;
  if (key) return `${key.columns} ${quote(key.values)} ${code === '23505' ? 'is taken' : 'does not exist'}`;
  if (constraint) return `it breaks the constraint ${constraint}`;
  // The driver puts the statement, with its password hash, before PostgreSQL's own words.
  return `PostgreSQL says ${JSON.stringify(message.split(' - ').at(-1))}`;
}
