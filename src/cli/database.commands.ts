import { DemoData } from '../demo/demo-data.js';
import { Runtime } from '../runtime/runtime.js';
import type { Commands } from './commands.js';

export const databaseCommands: Commands = (program, withApp) => {
  program
    .command('migrate')
    .description('bring the database up to date (every other command does this first)')
    .action(async () => {
      const applied = await withApp((app) => app.get(Runtime).appliedMigrations);
      console.log(applied.map((name) => `Applied ${name}`).join('\n') || 'The database is up to date.');
    });

  program
    .command('seed')
    .description('add the synthetic demo data, once')
    .action(async () => {
      const added = await withApp((app) => app.get(DemoData).seed());
      console.log(
        added.length > 0
          ? `Added synthetic demo data: ${added.join(', ')}.`
          : 'The demo data was added before.',
      );
    });
};
