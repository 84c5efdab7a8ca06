import { type Options, Utils } from '@mikro-orm/postgresql';
import pg from 'pg';
import { clientConfig } from '../connection.js';
import { Connections } from '../connections.js';
import { declarationOf, discoveryOptions, type Entities } from '../discovery.js';
import { AIRSIDE_LEDGER, APPLICATION_LEDGER, migrate, type Migrations } from '../migrate.js';
import { ormOptions } from '../orm-options.js';
import { prepareDatabase } from '../prepare.js';
import { ApplicationMigrator } from './application-migrator.js';
import { GuardedSchemaGenerator } from './guarded-schema-generator.js';
import { renamedEntities } from './renamed-entities.js';
import { SAME_COPY } from './same-copy.js';

export interface ToolSubject {
  url: string;
  entities: Entities;
  /** Those of features that are off. Their tables exist all the same. */
  unusedEntities: Entities;
  /** The application's own. */
  migrations: Migrations;
}

/** Options for MikroORM's command. It sees the application's migrations alone, so Airside's are applied here. */
export async function toolOptions(subject: ToolSubject, overrides: Options): Promise<Options> {
  const { url, entities, unusedEntities, migrations } = subject;
  await migrate(url, []);
  const schema = await prepareDatabase(url);
  const discovery = discoveryOptions(entities, { withSchemaOnlyColumns: true });
  const defaults: Options = {
    ...ormOptions(new Connections({ url, poolSize: 2 }), entities),
    ...discovery,
    // The command looks for its configuration under this name.
    contextName: 'default',
    entities: [...discovery.entities!, ...renamedEntities(unusedEntities, 'Airside')],
    schema,
    migrations: {
      tableName: APPLICATION_LEDGER,
      migrationsList: migrations,
      path: 'src/migrations',
      // A snapshot would miss what a new release of Airside has migrated.
      snapshot: false,
      disableForeignKeys: false,
    },
  };

  const { skipTables = [], ignoreSchema = [] } = overrides.schemaGenerator ?? {};
  const combined: Options = {
    extensions: [SAME_COPY, ApplicationMigrator, GuardedSchemaGenerator, ...(overrides.extensions ?? [])],
    schemaGenerator: {
      skipTables: [AIRSIDE_LEDGER, ...skipTables],
      ignoreSchema: [...(await otherSchemas(url, [schema, ...schemasOf(entities)])), ...ignoreSchema],
    },
  };
  return Utils.mergeConfig(defaults, overrides, combined) as Options;
}

function schemasOf(entities: Entities): string[] {
  return entities.flatMap((entity) => {
    const { schema, tableName } = declarationOf(entity);
    const [prefix, table] = tableName?.split('.') ?? [];
    return schema ?? (table ? prefix! : []);
  });
}

/** They are someone else's, and a diff would drop them. */
async function otherSchemas(url: string, own: string[]): Promise<string[]> {
  const client = new pg.Client(clientConfig({ url }));
  await client.connect();
  try {
    const others = 'select nspname from pg_namespace where nspname <> all($1)';
    const { rows } = await client.query<{ nspname: string }>(others, [own]);
    return rows.map(({ nspname }) => nspname);
  } finally {
    await client.end();
  }
}
