import { type AnyEntity, defineConfig, type EntityClass, type Options } from '@mikro-orm/postgresql';
import type pg from 'pg';
import { clientConfig, type ConnectionOptions, setUpConnection } from './connection.js';

export type Entities = EntityClass<AnyEntity>[];

export function ormOptions(connection: ConnectionOptions, entities: Entities): Options {
  return defineConfig({
    entities,
    clientUrl: connection.url,
    connect: false,
    ensureDatabase: false,
    discovery: { warnWhenNoEntities: false },
    driverOptions: {
      connection: clientConfig(connection),
      acquireConnectionTimeout: 5000,
      // Failures reach the caller, which logs them without the statement's values.
      log: { warn: () => undefined, error: () => undefined },
    },
    pool: {
      min: 0,
      max: connection.poolSize,
      afterCreate: (client: pg.Client, done: (error?: unknown) => void) => {
        setUpConnection(client, connection).then(() => done(), done);
      },
    },
  });
}
