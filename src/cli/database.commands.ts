import type { Migrations } from '../platform/database/migrate.js';
import type { Commands } from '../platform/runtime/commands.js';

export function databaseCommands(applicationMigrations: Migrations = []): Commands {
  return (program, withApp) => {
    program
      .command('migrate')
      .description('bring the database up to date (every other command does this first)')
      .action(async () => {
        const { Runtime } = await import('../platform/runtime/runtime.js');
        const applied = await withApp((app) => app.get(Runtime).appliedMigrations);
        console.log(applied.map((name) => `Applied ${name}`).join('\n') || 'The database is up to date.');
      });

    program
      .command('seed')
      .description('add the synthetic demo data, once')
      .action(async () => {
        const { DemoData } = await import('../platform/database/demo-data.js');
        const added = await withApp((app) => app.get(DemoData).seed());
        console.log(
          added.length > 0
            ? `Added synthetic demo data: ${added.join(', ')}.`
            : 'The demo data was added before.',
        );
      });

    program
      .command('database')
      .description('manage the database')
      .command('copy')
      .description('migrate an empty PostgreSQL database, and copy all the data into it')
      .argument('<url>', 'the target; its password can come from PGPASSWORD')
      .action(async (url: string) => {
        const { copyDatabase } = await import('../platform/database/copy/copy-database.js');
        const { Database } = await import('../platform/database/database.js');
        const tables = await withApp((app) =>
          copyDatabase(app.get(Database).pool, url, applicationMigrations),
        );
        for (const { name, rows } of tables) console.log(`${name}: ${rows}`);
        console.log(`Copied ${tables.length} tables. To use the copy, set DATABASE_URL to it.`);
      });
  };
}
