import type pg from 'pg';
import type { Sql } from 'sql-template-tag';
import { isDirect } from './connection.js';
import { rowTypes } from './row-types.js';

// Clients choose the columns, so the statements that a connection keeps need a bound.
const MAX_PREPARED_STATEMENTS = 250;
// SQLSTATE: a value does not fit its operator or column.
const TYPE_MISMATCHES = ['42883', '42804'];

const statementNames = new Map<string, string>();
const workedByClient = new WeakMap<pg.ClientBase, Set<string>>();

/** A statement was prepared before a column changed its type, and will never work on that connection again. */
export class OutdatedStatement extends Error {}

/** Prepared, where the connection allows it. */
export async function queryRows<Row>(client: pg.ClientBase, { text, values }: Sql): Promise<Row[]> {
  const name = isDirect(client) ? statementName(text) : undefined;
  const worked = workedOn(client);
  try {
    const { rows } = await client.query({ name, text, values, types: rowTypes });
    if (name) worked.add(name);
    return rows as Row[];
  } catch (error) {
    const { code = '', message, routine } = error as pg.DatabaseError;
    const hasNewResultType = routine === 'RevalidateCachedQuery';
    const hasNewParameterType = name !== undefined && worked.has(name) && TYPE_MISMATCHES.includes(code);
    throw hasNewResultType || hasNewParameterType ? new OutdatedStatement(message) : error;
  }
}

function statementName(text: string): string | undefined {
  if (!statementNames.has(text) && statementNames.size < MAX_PREPARED_STATEMENTS) {
    statementNames.set(text, `s${statementNames.size}`);
  }
  return statementNames.get(text);
}

function workedOn(client: pg.ClientBase): Set<string> {
  if (!workedByClient.has(client)) workedByClient.set(client, new Set());
  return workedByClient.get(client)!;
}
