import { Option } from 'commander';
import { text } from 'node:stream/consumers';
import { DEFAULT_KIND } from '../auth/account-kind.js';
import { UsageError } from '../platform/errors/usage-error.js';
import { addImportCommand } from '../platform/files/rails/import-command.js';
import type { Commands } from '../platform/runtime/commands.js';
import type { DeviseUsersTable } from './devise/devise-users.table.js';
import { addOperatorCommands } from './operator.commands.js';

interface CreateFlags {
  email: string;
  admin?: boolean;
  role?: string;
  set?: string[];
}

export const usersCommands: Commands = (program, withApp) => {
  const users = program.command('users').description('manage users');
  users
    .command('create')
    .description('add a user whose address counts as confirmed')
    .requiredOption('--email <email>', 'the address to sign in with')
    .requiredOption(
      '--password-stdin',
      'read the password from standard input, to keep it out of the process list',
    )
    .option('--admin', 'give the user the ADMIN role')
    .addOption(
      new Option('--role <role>', 'give the user a role that the application adds').conflicts('admin'),
    )
    .option('--set <name=value...>', 'fill columns that the application adds')
    .action(async ({ email, admin, role = admin ? 'ADMIN' : 'USER', set }: CreateFlags) => {
      const password = await readPassword();
      const { UsersService } = await import('./users.service.js');
      const { Operator } = await import('../auth/administration/operator.js');
      await withApp(async (app) => {
        const user = await app.get(UsersService).createConfirmed(email, password, role, set);
        console.log(`Created ${role.toLowerCase()} ${user.id}: ${user.email}`);
        const provider = Operator.of(app, DEFAULT_KIND).providerRules.requiredFor(user.email);
        if (provider)
          console.warn(`This address must sign in with ${provider.name}, so its password will be refused.`);
      });
    });
  addOperatorCommands(users, withApp);
  addImportCommand(users, withApp, loadTable).description(
    'add a Devise users table, with its passwords and sessions',
  );
};

async function loadTable(): Promise<typeof DeviseUsersTable> {
  const { DeviseUsersTable } = await import('./devise/devise-users.table.js');
  return DeviseUsersTable;
}

async function readPassword(): Promise<string> {
  if (process.stdin.isTTY) console.error('Type the password, then Enter and Ctrl-D.');
  const password = (await text(process.stdin)).replace(/\r?\n$/, '');
  if (/[\r\n\0]/.test(password)) throw new UsageError('The password must be one line of UTF-8 text.');
  return password;
}
