// Help must be quick. So this file and the commands' files import services only inside an action.
import { Command } from 'commander';
import type { FeatureName } from '../airside.module.js';
import { encryptionCommands } from '../auth/encryption/encryption.commands.js';
import { flightsCommands } from '../flights/flights.commands.js';
import { UsageError } from '../platform/errors/usage-error.js';
import type { Commands, WithApp } from '../platform/runtime/commands.js';
import { describeError } from '../platform/telemetry/describe-error.js';
import { postsCommands } from '../posts/posts.commands.js';
import { usersCommands } from '../users/users.commands.js';
import type { AirsideOptions } from './create-app.js';
import { databaseCommands } from './database.commands.js';

export interface CliOptions extends AirsideOptions {
  /** The application's own commands. */
  commands?: Commands[];
}

interface Feature {
  subject: string;
  commands: Commands;
}

const FEATURES: Record<FeatureName, Feature> = {
  posts: { subject: 'a blog', commands: postsCommands },
  flights: { subject: 'flight-fare history', commands: flightsCommands },
};

/** The `airside` command. An application with modules of its own calls this from its `main`. */
export async function runCli({ commands = [], ...options }: CliOptions = {}): Promise<void> {
  try {
    await programFor(options, commands).parseAsync();
  } catch (error) {
    console.error(error instanceof UsageError ? error.message : describeError(error));
    process.exitCode = 1;
  }
}

function programFor(options: AirsideOptions, ownCommands: Commands[]): Command {
  const features = chosenFeatures(options);
  const program = new Command('airside').description(describe(features)).showHelpAfterError();
  const allCommands = [
    serveCommand(options),
    databaseCommands(options.migrations),
    usersCommands,
    encryptionCommands,
    ...features.map(({ commands }) => commands),
    ...ownCommands,
  ];
  for (const addCommands of allCommands) addCommands(program, withAppOf(options));
  return program;
}

function chosenFeatures({ features }: AirsideOptions): Feature[] {
  const all = Object.keys(FEATURES) as FeatureName[];
  // A bad list is refused when a command starts the services.
  const names = Array.isArray(features) ? all.filter((name) => features.includes(name)) : all;
  return names.map((name) => FEATURES[name]);
}

function describe(features: Feature[]): string {
  const subjects = ['accounts', ...features.map(({ subject }) => subject)];
  const last = subjects.pop()!;
  const list = subjects.length > 0 ? `${subjects.join(', ')} and ${last}` : last;
  return `Airside: ${list} over GraphQL. Settings come from the environment or .env.`;
}

function serveCommand(options: AirsideOptions): Commands {
  return (program) => {
    program
      .command('serve')
      .description('migrate the database and serve the API')
      .option('--demo', 'add the synthetic demo data on the first run (never in production)')
      .action(async (flags: { demo?: boolean }) => {
        const { serve } = await import('./serve.js');
        await serve(options, flags);
      });
  };
}

function withAppOf(options: AirsideOptions): WithApp {
  return async (work) => {
    const { createServices } = await import('./create-app.js');
    const app = await createServices(options);
    try {
      return await work(app);
    } catch (error) {
      const { AppError } = await import('../platform/errors/app-error.js');
      if (!(error instanceof AppError)) throw error;
      const { Catalogue, DEFAULT_LOCALE } = await import('../platform/i18n/catalogue.js');
      throw new UsageError(app.get(Catalogue).sentences(DEFAULT_LOCALE, error).join('\n'));
    } finally {
      // Before any provider is destroyed, since a listener may need it.
      const { EventBus } = await import('../platform/events/event-bus.js');
      await app.get(EventBus).drain();
      await app.close();
    }
  };
}
