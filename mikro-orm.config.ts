// For MikroORM's own tools, on the database at DATABASE_URL. Run `npm run build` first.
import { Migrator } from '@mikro-orm/migrations';
import { entitiesOf } from '#app/airside.module.js';
import { readEnvironment } from '#app/platform/config/read-environment.js';
import { Connections } from '#app/platform/database/connections.js';
import { migrations } from '#app/platform/database/migrations/index.js';
import { ormOptions } from '#app/platform/database/orm-options.js';
import { prepareDatabase } from '#app/platform/database/prepare.js';

const url = readEnvironment().DATABASE_URL;
if (!url) throw new Error('Set DATABASE_URL to the database that MikroORM should look at.');

export default {
  ...ormOptions(new Connections({ url, poolSize: 2 }), entitiesOf({})),
  schema: await prepareDatabase(url),
  extensions: [Migrator],
  migrations: {
    tableName: 'airside_migrations',
    migrationsList: migrations,
    snapshot: false,
    disableForeignKeys: false,
  },
};
