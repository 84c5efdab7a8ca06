import type { Command } from 'commander';
import type { WithApp } from '../../platform/runtime/commands.js';

export function addExportCommand(users: Command, withApp: WithApp): void {
  users
    .command('export')
    .description('print everything that is stored about a user, as JSON')
    .argument('<email>', 'the user’s address')
    .action(async (email: string) => {
      const { UserExport } = await import('./user-export.js');
      console.log(await withApp((app) => app.get(UserExport).of(email)));
    });
}
