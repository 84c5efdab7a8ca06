import { Command } from 'commander';
import { flightsCommands } from '../flights/flights.commands.js';
import { AppError } from '../platform/errors/app-error.js';
import { UsageError } from '../platform/errors/usage-error.js';
import { Catalogue, DEFAULT_LOCALE } from '../platform/i18n/catalogue.js';
import type { Commands, WithApp } from '../platform/runtime/commands.js';
import { describeError } from '../platform/telemetry/describe-error.js';
import { postsCommands } from '../posts/posts.commands.js';
import { usersCommands } from '../users/users.commands.js';
import { type AirsideOptions, createApp, createServices } from './create-app.js';
import { databaseCommands } from './database.commands.js';
import { serve } from './serve.js';

export interface CliOptions extends AirsideOptions {
  /** The application's own commands. */
  commands?: Commands[];
}

/** The `airside` command. An application with modules of its own calls this from its `main`. */
export async function runCli({ commands = [], ...options }: CliOptions = {}): Promise<void> {
  const program = new Command('airside')
    .description(
      'Airside: accounts, a blog and flight-fare history over GraphQL. Settings come from the environment or .env.',
    )
    .showHelpAfterError();
  program
    .command('serve')
    .description('migrate the database and serve the API')
    .option('--demo', 'add the synthetic demo data on the first run (never in production)')
    .action(async (flags: { demo?: boolean }) => serve(await createApp(options), flags));
  for (const addCommands of [
    databaseCommands(options.migrations),
    usersCommands,
    postsCommands,
    flightsCommands,
    ...commands,
  ])
    addCommands(program, withAppOf(options));

  try {
    await program.parseAsync();
  } catch (error) {
    console.error(error instanceof UsageError ? error.message : describeError(error));
    process.exitCode = 1;
  }
}

function withAppOf(options: AirsideOptions): WithApp {
  return async (work) => {
    const app = await createServices(options);
    try {
      return await work(app);
    } catch (error) {
      if (!(error instanceof AppError)) throw error;
      throw new UsageError(app.get(Catalogue).sentences(DEFAULT_LOCALE, error).join('\n'));
    } finally {
      await app.close();
    }
  };
}
