import type { MikroORM } from '@mikro-orm/core';
import { SqlSchemaGenerator } from '@mikro-orm/postgresql';
import { UsageError } from '../../errors/usage-error.js';

/** Refuses `schema:drop`, `schema:fresh` and `migration:fresh`, after which Airside could not start. */
export class GuardedSchemaGenerator extends SqlSchemaGenerator {
  static override register(orm: MikroORM): void {
    orm.config.registerExtension('@mikro-orm/schema-generator', () => new GuardedSchemaGenerator(orm.em));
  }

  override dropSchema(): Promise<void> {
    const reason =
      "Nothing was dropped: Airside's migrations also make functions, which MikroORM would leave behind. " +
      'To start again, use a new database, or delete DATA_DIR for the embedded one.';
    return Promise.reject(new UsageError(reason));
  }
}
