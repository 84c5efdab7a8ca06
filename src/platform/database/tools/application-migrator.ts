import type { MikroORM } from '@mikro-orm/core';
import { type MigrationResult, Migrator } from '@mikro-orm/migrations';
import type { EntityManager } from '@mikro-orm/postgresql';
import { UsageError } from '../../errors/usage-error.js';

/** MikroORM's migrator, for a database whose first migrations are Airside's. */
export class ApplicationMigrator extends Migrator {
  static override register(orm: MikroORM): void {
    orm.config.registerExtension(
      '@mikro-orm/migrator',
      () => new ApplicationMigrator(orm.em as EntityManager),
    );
  }

  override async createMigration(
    path?: string,
    blank?: boolean,
    initial?: boolean,
    name?: string,
  ): Promise<MigrationResult> {
    if (initial) {
      throw new UsageError(
        "An initial migration would create Airside's tables a second time. Leave out --initial.",
      );
    }
    // The entities are compared with the database, so what a pending migration does would be written again.
    if (!blank) await this.up();
    const result = await super.createMigration(path, blank, false, name);
    if (result.fileName)
      console.log(`Add the class in ${result.fileName} to \`migrations\`, so that it runs.`);
    return result;
  }
}
