import type { Options } from '@mikro-orm/postgresql';
import { type AirsideModuleOptions, entitiesOf } from '../airside.module.js';
import { readEnvironment } from '../platform/config/read-environment.js';
import { loadSettings } from '../platform/config/settings.js';
import { useEmbeddedPostgres } from '../platform/database/embedded/embedded-postgres.js';
import { explainRefusal } from '../platform/database/refusals.js';
import { toolOptions } from '../platform/database/tools/tool-options.js';

/** What a `mikro-orm.config.ts` exports, from the application's options. `overrides` are MikroORM's own. */
export async function ormConfig(
  options: AirsideModuleOptions = {},
  overrides: Options = {},
): Promise<Options> {
  const { environment = readEnvironment(), migrations = [] } = options;
  const entities = entitiesOf(options);
  const unusedEntities = entitiesOf({}).filter((entity) => !entities.includes(entity));
  const { DATABASE_URL, DATA_DIR } = loadSettings(environment);
  // The lease on the embedded database ends with the process, and does not keep it running.
  const url = DATABASE_URL ?? (await useEmbeddedPostgres(DATA_DIR)).url;
  try {
    return await toolOptions({ url, entities, unusedEntities, migrations }, overrides);
  } catch (error) {
    throw DATABASE_URL ? explainRefusal(error, 'DATABASE_URL') : error;
  }
}
