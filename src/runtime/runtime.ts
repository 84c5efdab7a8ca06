import type { MigrationObject } from '@mikro-orm/postgresql';
import { type Environment, loadSettings, type Settings } from '../config/settings.js';
import { Database } from '../database/database.js';
import { useEmbeddedPostgres } from '../database/embedded/embedded-postgres.js';
import { migrate } from '../database/migrate.js';
import type { Entities } from '../database/orm-options.js';
import { isDatabaseUnavailable } from '../database/unavailable.js';
import { UsageError } from '../errors/usage-error.js';
import { createLog, type Log } from '../logging/log.js';

export interface RuntimeOptions {
  environment: Environment;
  entities: Entities;
  migrations: MigrationObject[];
  role: 'server' | 'command';
}

/** What must exist before Nest starts, and outlive it: settings, the log, and a migrated database. */
export class Runtime {
  private constructor(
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
      const statementTimeoutMs = role === 'server' ? settings.DATABASE_STATEMENT_TIMEOUT : undefined;
      const connection = { url, poolSize: settings.DATABASE_POOL_SIZE, statementTimeoutMs };
      const database = new Database(connection, entities, settings.DATABASE_REPLICA_URLS);
      // A command's standard output is its result.
      const log = createLog(settings, role === 'server' ? process.stdout : process.stderr);
      return new Runtime(settings, log, database, applied, embedded?.release.bind(embedded));
    } catch (error) {
      await embedded?.release();
      throw embedded ? error : explained(error);
    }
  }

  async close(): Promise<void> {
    await this.database.close();
    await this.releaseEmbedded?.();
  }
}

const REFUSALS: Record<string, string> = {
  '28000': 'the server does not accept that user',
  '28P01': 'the server does not accept that user and password',
  '3D000': 'that database does not exist',
  '42501': 'that user may not create tables',
  '42P07':
    'the database already has a table that Airside needs to create; give Airside a database of its own',
};

function explained(error: unknown): unknown {
  const { code = 'no answer' } = error as { code?: string };
  const cause = REFUSALS[code] ?? (isDatabaseUnavailable(error) && `the server is not reachable (${code})`);
  return cause ? new UsageError(`Cannot use DATABASE_URL: ${cause}.`) : error;
}
