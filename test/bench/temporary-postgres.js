import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { useEmbeddedPostgres } from '#app/platform/database/embedded/embedded-postgres.js';
import { runAirside, stopProcesses } from './processes.js';

/**
 * Runs `work({ folder, createDatabase })` on a PostgreSQL of its own, with default settings.
 * The server, the folder and any `airside` process are gone afterwards, also after Ctrl-C.
 */
export async function withTemporaryPostgres(work) {
  const folder = await mkdtemp(join(tmpdir(), 'airside-bench-'));
  const postgres = await useEmbeddedPostgres(folder);
  const clients = [];

  async function connect(url) {
    const client = new pg.Client(url);
    clients.push(client.on('error', () => undefined));
    await client.connect();
    return client;
  }

  /** A migrated database: a connection to it, and the environment that points `airside` at it. */
  async function createDatabase(name, program) {
    await (await connect(postgres.url)).query(`create database ${name}`);
    const url = Object.assign(new URL(postgres.url), { pathname: name }).href;
    const environment = { DATABASE_URL: url, DATA_DIR: folder };
    await runAirside(['migrate'], environment, program);
    return { client: await connect(url), environment };
  }

  const interrupted = new Promise((_, reject) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => reject(new Error(signal)));
  });
  try {
    return await Promise.race([work({ folder, createDatabase }), interrupted]);
  } finally {
    await stopProcesses();
    await Promise.all(clients.map((client) => client.end()));
    await postgres.release();
    await rm(folder, { recursive: true, force: true });
  }
}
