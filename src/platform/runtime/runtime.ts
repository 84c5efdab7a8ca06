import { type Environment, loadSettings, type Settings } from '../config/settings.js';
import { Database } from '../database/database.js';
import { useEmbeddedPostgres } from '../database/embedded/embedded-postgres.js';
import { migrate, type Migrations } from '../database/migrate.js';
import type { Entities } from '../database/orm-options.js';
import { explainRefusal } from '../database/refusals.js';
import { createLog, type Log } from '../telemetry/log.js';

/** The token of the variables that the settings are read from. */
export const ENVIRONMENT = Symbol('Environment');

/** Who starts Nest: Airside, for a server or for a command, or an application that imports the module. */
export type Role = 'server' | 'command' | 'module';

interface RuntimeOptions {
  environment: Environment;
  entities: Entities;
  migrations: Migrations;
  role: Role;
}

/** What must exist before any other provider, and outlive them all: settings, the log, and a migrated database. */
export class Runtime {
  private constructor(
    readonly role: Role,
    readonly settings: Settings,
    readonly log: Log,
    readonly database: Database,
    readonly appliedMigrations: string[],
    private readonly releaseEmbedded?: () => Promise<void>,
  ) {}

  static async open({ environment, entities, migrations, role }: RuntimeOptions): Promise<Runtime> {
    const settings = loadSettings(environment);
    const embedded = settings.DATABASE_URL ? undefined : await useEmbeddedPostgres(settings.DATA_DIR);
    const url = settings.DATABASE_URL ?? embedded!.url;
    try {
      const applied = await migrate(url, migrations);
      const statementTimeoutMs = role === 'command' ? undefined : settings.DATABASE_STATEMENT_TIMEOUT;
      const connection = { url, poolSize: settings.DATABASE_POOL_SIZE, statementTimeoutMs };
      // A command's standard output is its result.
      const log = createLog(settings, role === 'command' ? process.stderr : process.stdout);
      const database = new Database(connection, entities, { urls: settings.DATABASE_REPLICA_URLS, log });
      return new Runtime(role, settings, log, database, applied, embedded?.release.bind(embedded));
    } catch (error) {
      await embedded?.release();
      throw embedded ? error : explainRefusal(error, 'DATABASE_URL');
    }
  }

  async close(): Promise<void> {
    await this.database.close();
    await this.releaseEmbedded?.();
  }
}
