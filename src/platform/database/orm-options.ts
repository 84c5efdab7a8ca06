import { defineConfig, type Options } from '@mikro-orm/postgresql';
import type pg from 'pg';
import { clientConfig } from './connection.js';
import type { Connections } from './connections.js';
import { discoveryOptions, type Entities } from './discovery.js';

export type { Entities };

export function ormOptions(connections: Connections, entities: Entities): Options {
  const { options } = connections;
  const pool = {
    min: 0,
    max: options.poolSize,
    afterCreate: (client: pg.Client, done: (error?: unknown) => void) => {
      connections.setUp(client).then(
        () => done(),
        (error: unknown) => client.end(() => done(error)),
      );
    },
    validate: (client: pg.Client) => connections.isUsable(client),
  };
  return defineConfig({
    ...discoveryOptions(entities),
    clientUrl: withoutSchema(options.url),
    // Under the default name, an application's own MikroORM and this one would take each other's request contexts.
    contextName: 'airside',
    connect: false,
    ensureDatabase: false,
    driverOptions: {
      connection: clientConfig(options),
      acquireConnectionTimeout: 5000,
      // Failures reach the caller, which logs them without the statement's values.
      log: { warn: () => undefined, error: () => undefined },
    },
    pool,
  });
}

// Entities are found as plain SQL finds its tables, by the connection's search path, so the two cannot differ.
function withoutSchema(text: string): string {
  const url = new URL(text);
  url.searchParams.delete('schema');
  return url.href;
}
