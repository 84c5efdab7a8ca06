import pg from 'pg';
import { clientConfig, schemaIn, setUpConnection, valueOf } from './connection.js';
import { UnfitDatabase } from './unfit-database.js';

const OLDEST_VERSION = 15;
// SQLSTATE: another server, starting at the same moment, has made the schema.
const MADE_MEANWHILE = ['23505', '42P06'];
const NOT_PERMITTED = '42501';

const SCHEMA_OF_LEDGER = `(
  select nspname from pg_class join pg_namespace n on n.oid = relnamespace
  where pg_class.oid = to_regclass('airside_migrations'))`;

/** Refuses a database that Airside cannot work in, and resolves to the schema that holds its list of migrations. */
export async function prepareDatabase(url: string): Promise<string> {
  const client = new pg.Client(clientConfig({ url })).on('error', () => undefined);
  try {
    await client.connect();
    await assertFit(client);
    const named = schemaIn(url);
    // MikroORM would read it as a database and a schema.
    if (named?.includes('.')) throw new UnfitDatabase('the name of its schema cannot hold a dot');
    if (named) await createSchema(client, named);
    await setUpConnection(client, { url });
    return named ?? (await schemaOnSearchPath(client));
  } finally {
    await client.end();
  }
}

async function assertFit(client: pg.ClientBase): Promise<void> {
  const version = Number(await valueOf(client, `current_setting('server_version_num')::int / 10000`));
  if (version < OLDEST_VERSION)
    throw new UnfitDatabase(`it is PostgreSQL ${version}, and Airside needs ${OLDEST_VERSION} or later`);
  const encoding = String(await valueOf(client, 'getdatabaseencoding()'));
  if (encoding === 'UTF8') return;
  throw new UnfitDatabase(
    `its encoding is ${encoding}, and Airside needs UTF8. Make a database with ` +
      `CREATE DATABASE name ENCODING 'UTF8' TEMPLATE template0, and move any data there with pg_dump and pg_restore`,
  );
}

// IF NOT EXISTS would ask for the right to create a schema even when it is there.
async function createSchema(client: pg.ClientBase, schema: string): Promise<void> {
  const { rowCount } = await client.query('select from pg_namespace where nspname = $1', [schema]);
  if (rowCount) return;
  const name = pg.escapeIdentifier(schema);
  await client.query(`create schema ${name}`).catch((error: pg.DatabaseError) => {
    if (MADE_MEANWHILE.includes(error.code ?? '')) return;
    if (error.code !== NOT_PERMITTED) throw error;
    throw new UnfitDatabase(
      `the schema ${name} does not exist, and that user may not create it. Run CREATE SCHEMA ${name} AUTHORIZATION that user`,
    );
  });
}

async function schemaOnSearchPath(client: pg.ClientBase): Promise<string> {
  const schema = await valueOf(client, `coalesce(${SCHEMA_OF_LEDGER}, current_schema())`);
  if (typeof schema === 'string') return schema;
  const path = String(await valueOf(client, `current_setting('search_path')`));
  throw new UnfitDatabase(
    `its search_path (${path}) has no schema that exists and that this user may use. Create one, or add ?schema=name to the URL`,
  );
}
