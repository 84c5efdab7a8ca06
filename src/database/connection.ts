import type { Socket } from 'node:net';
import type pg from 'pg';
import type { Sql } from 'sql-template-tag';
import { rowTypes } from './row-types.js';

export interface ConnectionOptions {
  url: string;
  poolSize: number;
  /** Absent for commands and migrations, which take as long as they take. */
  statementTimeoutMs?: number;
}

// Clients choose the columns, so the statements that a connection keeps need a bound.
const MAX_PREPARED_STATEMENTS = 250;
const SILENCE_GRACE_MS = 2000;
const statementNames = new Map<string, string>();
const directConnections = new WeakSet<pg.ClientBase>();

export function clientConfig({ url }: ConnectionOptions): pg.ClientConfig {
  return {
    connectionString: url,
    application_name: 'airside',
    keepAlive: true,
    connectionTimeoutMillis: 5000,
  };
}

/**
 * A pooler such as PgBouncer lends a different backend to each transaction, so nothing may be set or
 * prepared on its connections. It gives itself away by announcing a process id that is not the backend's.
 */
export async function setUpConnection(
  client: pg.ClientBase,
  { statementTimeoutMs = 0 }: ConnectionOptions,
): Promise<void> {
  // The statement in flight fails by itself; without a listener, the event would end the process.
  client.on('error', () => undefined);
  if (statementTimeoutMs > 0) giveUpOnSilence(client as pg.Client, statementTimeoutMs + SILENCE_GRACE_MS);
  const { rows } = await client.query<{ pid: number }>('select pg_backend_pid() as pid');
  if (rows[0]?.pid !== (client as { processID?: number }).processID) return;
  await client.query(
    `set time zone 'UTC'; set datestyle = 'ISO'; set jit = off; set statement_timeout = ${statementTimeoutMs}`,
  );
  directConnections.add(client);
}

// PostgreSQL's own timeout is no help when the network has gone quiet, and cannot be set through a pooler.
function giveUpOnSilence(client: pg.Client & { readyForQuery?: boolean }, milliseconds: number): void {
  const socket = client.connection.stream as Socket;
  socket.setTimeout(milliseconds).on('timeout', () => {
    if (!client.readyForQuery)
      socket.destroy(Object.assign(new Error('The database is silent'), { code: 'ETIMEDOUT' }));
  });
}

export async function queryRows<Row>(client: pg.ClientBase, { text, values }: Sql): Promise<Row[]> {
  const name = directConnections.has(client) ? statementName(text) : undefined;
  return (await client.query({ name, text, values, types: rowTypes })).rows as Row[];
}

function statementName(text: string): string | undefined {
  if (!statementNames.has(text) && statementNames.size < MAX_PREPARED_STATEMENTS) {
    statementNames.set(text, `s${statementNames.size}`);
  }
  return statementNames.get(text);
}
