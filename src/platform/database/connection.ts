import type { Socket } from 'node:net';
import pg from 'pg';
import { UnfitDatabase } from './unfit-database.js';

export interface ConnectionOptions {
  url: string;
  poolSize: number;
  /** Absent for commands and migrations, which take as long as they take. */
  statementTimeoutMs?: number;
}

const SILENCE_GRACE_MS = 2000;
const directConnections = new WeakSet<pg.ClientBase>();

export function clientConfig({ url }: Pick<ConnectionOptions, 'url'>): pg.ClientConfig {
  return {
    connectionString: url,
    application_name: 'airside',
    keepAlive: true,
    connectionTimeoutMillis: 5000,
  };
}

/** The schema that `?schema=` names. */
export function schemaIn(url: string): string | undefined {
  return new URL(url).searchParams.get('schema') || undefined;
}

/** A pooler such as PgBouncer lends a different backend to each transaction, so nothing may be set or prepared there. */
export function isDirect(client: pg.ClientBase): boolean {
  return directConnections.has(client);
}

export async function setUpConnection(
  client: pg.ClientBase,
  { url, statementTimeoutMs = 0 }: Omit<ConnectionOptions, 'poolSize'>,
): Promise<void> {
  // The statement in flight fails by itself; without a listener, the event would end the process.
  client.on('error', () => undefined);
  if (statementTimeoutMs > 0) giveUpOnSilence(client as pg.Client, statementTimeoutMs + SILENCE_GRACE_MS);

  // A pooler gives itself away by announcing a process id that is not the backend's.
  const backendId = await valueOf(client, 'pg_backend_pid()');
  if (backendId === (client as { processID?: number }).processID) {
    await client.query(
      `set time zone 'UTC'; set datestyle = 'ISO'; set jit = off; set statement_timeout = ${statementTimeoutMs}`,
    );
    directConnections.add(client);
  } else {
    await askPoolerForIsoDates(client);
  }

  const schema = schemaIn(url);
  if (schema) await enterSchema(client, schema);
}

// PostgreSQL's own timeout is no help when the network has gone quiet, and cannot be set through a pooler.
function giveUpOnSilence(client: pg.Client & { readyForQuery?: boolean }, milliseconds: number): void {
  const socket = client.connection.stream as Socket;
  socket.setTimeout(milliseconds).on('timeout', () => {
    if (!client.readyForQuery)
      socket.destroy(Object.assign(new Error('The database is silent'), { code: 'ETIMEDOUT' }));
  });
}

// DateStyle is one of the few settings that PgBouncer carries from backend to backend for each client.
async function askPoolerForIsoDates(client: pg.ClientBase): Promise<void> {
  const isIso = `current_setting('datestyle') like 'ISO%'`;
  if (await valueOf(client, isIso)) return;
  await client.query(`set datestyle = 'ISO'`);
  if (await valueOf(client, isIso)) return;
  throw new UnfitDatabase(`its pooler does not keep DateStyle. ${roleSettingCure(`datestyle = 'ISO'`)}`);
}

// The rest of the path stays, because extensions are usually in `public`.
async function enterSchema(client: pg.ClientBase, schema: string): Promise<void> {
  const name = pg.escapeIdentifier(schema);
  if (isDirect(client)) {
    const prepend = `select set_config('search_path', concat_ws(', ', $1::text, nullif(current_setting('search_path'), '')), false)`;
    await client.query(prepend, [name]);
  }
  if ((await valueOf(client, 'current_schema()')) === schema) return;
  throw new UnfitDatabase(
    isDirect(client)
      ? `that user may not use the schema ${name}. Run ALTER SCHEMA ${name} OWNER TO that user`
      : `a schema cannot be chosen through a pooler. ${roleSettingCure(`search_path = ${name}, public`)}`,
  );
}

function roleSettingCure(setting: string): string {
  return `Run ALTER ROLE CURRENT_USER SET ${setting}, and restart the pooler`;
}

export async function valueOf(client: pg.ClientBase, expression: string): Promise<unknown> {
  const { rows } = await client.query<{ value: unknown }>(`select ${expression} as value`);
  return rows[0]?.value;
}
