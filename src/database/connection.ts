import type pg from 'pg';
import type { Sql } from 'sql-template-tag';
import { rowTypes } from './row-types.js';

export interface ConnectionOptions {
  url: string;
  poolSize: number;
}

// Clients choose the columns, so the statements that a connection keeps need a bound.
const MAX_PREPARED_STATEMENTS = 250;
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
export async function setUpConnection(client: pg.ClientBase): Promise<void> {
  // The statement in flight fails by itself; without a listener, the event would end the process.
  client.on('error', () => undefined);
  const { rows } = await client.query<{ pid: number }>('select pg_backend_pid() as pid');
  if (rows[0]?.pid !== (client as { processID?: number }).processID) return;
  await client.query(`set time zone 'UTC'; set datestyle = 'ISO'; set jit = off`);
  directConnections.add(client);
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
