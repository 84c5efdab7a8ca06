import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { clientConfig } from '../platform/database/connection.js';
import {
  type EmbeddedPostgres,
  useEmbeddedPostgres,
} from '../platform/database/embedded/embedded-postgres.js';
import { UsageError } from '../platform/errors/usage-error.js';

// Not DATA_DIR, which holds the developer's data. Kept between runs, because making a cluster takes seconds.
const EMBEDDED_FOLDER = 'node_modules/.cache/airside-testing';
const ABANDONED_AFTER_MS = 24 * 3_600_000;
/** `airside_test_1766196000000_9f3c2a1b`: when it was made, and a random part. */
const NAME = /^airside_test_(?<madeAt>\d{13})_[\da-f]{8}$/;

let embedded: Promise<EmbeddedPostgres> | undefined;

/** An empty database with a name of its own, beside whatever else its server holds. */
export class TestDatabase {
  private constructor(
    private readonly serverUrl: string,
    private readonly name: string,
  ) {}

  /** `server` is `embedded`, or a URL of which only the server and the login are used. */
  static async create(server: string): Promise<TestDatabase> {
    const serverUrl = server === 'embedded' ? await embeddedUrl() : server;
    const name = `airside_test_${Date.now()}_${randomBytes(4).toString('hex')}`;
    try {
      await onServer(serverUrl, async (client) => {
        await dropAbandoned(client);
        await client.query(`create database ${name} template template0 encoding 'UTF8'`);
      });
    } catch (error) {
      const { message, code } = error as NodeJS.ErrnoException;
      throw new UsageError(
        `Cannot create a test database (${message || code}). Name a server and a user that can, or pass postgres: 'embedded'.`,
      );
    }
    return new TestDatabase(serverUrl, name);
  }

  get url(): string {
    return withDatabase(this.serverUrl, this.name);
  }

  drop(): Promise<void> {
    return onServer(this.serverUrl, (client) =>
      client.query(`drop database if exists ${this.name} with (force)`),
    );
  }
}

/** One lease for the process, so that PostgreSQL stays up between its tests. Parallel workers share the server. */
async function embeddedUrl(): Promise<string> {
  embedded ??= useEmbeddedPostgres(EMBEDDED_FOLDER).then((postgres) => {
    process.once('beforeExit', () => {
      embedded = undefined;
      void postgres.release();
    });
    return postgres;
  });
  return (await embedded).url;
}

/** Those of runs that were killed. */
async function dropAbandoned(client: pg.Client): Promise<void> {
  const { rows } = await client.query<{ datname: string }>('select datname from pg_database');
  for (const { datname } of rows) {
    const madeAt = NAME.exec(datname)?.groups?.madeAt;
    if (!madeAt || Date.now() - Number(madeAt) < ABANDONED_AFTER_MS) continue;
    // It may be in use after all, or be another user's.
    await client.query(`drop database if exists ${datname}`).catch(() => undefined);
  }
}

/** Connects to a maintenance database, and never to the one that the URL names. */
async function onServer(serverUrl: string, work: (client: pg.Client) => Promise<unknown>): Promise<void> {
  const maintenance = new URL(serverUrl).pathname === '/postgres' ? 'template1' : 'postgres';
  const client = new pg.Client(clientConfig({ url: withDatabase(serverUrl, maintenance) }));
  client.on('error', () => undefined);
  try {
    await client.connect();
    await work(client);
  } finally {
    await client.end();
  }
}

function withDatabase(serverUrl: string, name: string): string {
  const url = new URL(serverUrl);
  url.pathname = name;
  return url.href;
}
