import { type Migration, Migrator } from '@mikro-orm/migrations';
import type { Constructor, EntityManager, MigrationObject } from '@mikro-orm/postgresql';
import { setTimeout as sleep } from 'node:timers/promises';
import sql from 'sql-template-tag';
import { UsageError } from '../errors/usage-error.js';
import { Database } from './database.js';
import { migrations } from './migrations/index.js';
import { prepareDatabase } from './prepare.js';

/** In order. A class alone is recorded under its own name. */
export type Migrations = (MigrationObject | Constructor<Migration>)[];

export const AIRSIDE_LEDGER = 'airside_migrations';
export const APPLICATION_LEDGER = 'mikro_orm_migrations';

const ASK_AGAIN_MS = 100;

/**
 * Applies Airside's migrations, then the application's own, all or none, and returns the names of those applied.
 * The two lists have separate tables, so that neither's numbering constrains the other.
 */
export async function migrate(url: string, applicationMigrations: Migrations): Promise<string[]> {
  const schema = await prepareDatabase(url);
  const database = new Database({ url, poolSize: 2 }, []);
  database.orm.config.set('schema', schema);
  const migratorFor = (tableName: string, migrationsList: Migrations): Migrator => {
    const { config, em } = database.orm;
    const options = { tableName, migrationsList, snapshot: false, silent: true, disableForeignKeys: false };
    config.set('migrations', { ...config.get('migrations'), ...options });
    return new Migrator(em);
  };
  try {
    return await inTurn(database, async (em) => {
      const transaction: unknown = em.getTransactionContext();
      const migrator = migratorFor(AIRSIDE_LEDGER, migrations);
      assertUsable((await migrator.getExecutedMigrations()).map(({ name }) => name));
      const applied = await migrator.up({ transaction });
      if (applicationMigrations.length > 0) {
        applied.push(...(await migratorFor(APPLICATION_LEDGER, applicationMigrations).up({ transaction })));
      }
      return applied.map(({ name }) => name);
    });
  } finally {
    await database.close();
  }
}

/**
 * Servers that start together take turns; the later ones find nothing left to do. They wait outside a
 * transaction, or they could hold all of a pooler's connections while the migrator needs a second one.
 */
async function inTurn(database: Database, work: (em: EntityManager) => Promise<string[]>): Promise<string[]> {
  const takeLock = sql`select where pg_try_advisory_xact_lock(hashtext('airside migrations'))`;
  for (;;) {
    const result = await database.transaction(async (em) =>
      (await database.row(takeLock, em)) ? work(em) : undefined,
    );
    if (result) return result;
    await sleep(ASK_AGAIN_MS);
  }
}

/** A later release ends a migration's name in `-compatible` when earlier ones can go on using the database. */
function assertUsable(executed: string[]): void {
  const known = new Set(migrations.map(({ name }) => name));
  const beyond = executed.filter((name) => !known.has(name) && !name.endsWith('-compatible'));
  if (beyond.length > 0) {
    throw new UsageError(
      `A newer release of Airside has migrated this database (${beyond.join(', ')}). Upgrade, or restore a backup from before.`,
    );
  }
}
