import { Migrator } from '@mikro-orm/migrations';
import type { MigrationObject } from '@mikro-orm/postgresql';
import sql from 'sql-template-tag';
import { UsageError } from '../errors/usage-error.js';
import { Database } from './database.js';
import { migrations } from './migrations/index.js';

/**
 * Applies Airside's migrations, then the application's own, all or none, and returns the names of those applied.
 * The two lists have separate tables, so that neither's numbering constrains the other.
 */
export async function migrate(url: string, applicationMigrations: MigrationObject[]): Promise<string[]> {
  const database = new Database({ url, poolSize: 2 }, []);
  const migratorFor = (tableName: string, migrationsList: MigrationObject[]): Migrator => {
    const { config, em } = database.orm;
    const options = { tableName, migrationsList, snapshot: false, silent: true, disableForeignKeys: false };
    config.set('migrations', { ...config.get('migrations'), ...options });
    return new Migrator(em);
  };
  try {
    return await database.transaction(async (em) => {
      // Servers that start together take turns; the later ones find nothing left to do.
      await database.rows(sql`select pg_advisory_xact_lock(hashtext('airside migrations'))`, em);
      const transaction: unknown = em.getTransactionContext();
      const migrator = migratorFor('airside_migrations', migrations);
      assertUsable((await migrator.getExecutedMigrations()).map(({ name }) => name));
      const applied = await migrator.up({ transaction });
      if (applicationMigrations.length > 0) {
        applied.push(
          ...(await migratorFor('mikro_orm_migrations', applicationMigrations).up({ transaction })),
        );
      }
      return applied.map(({ name }) => name);
    });
  } finally {
    await database.close();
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
