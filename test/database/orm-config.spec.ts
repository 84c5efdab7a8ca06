import { MikroORM } from '@mikro-orm/postgresql';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createDatabase } from '../support/database.js';

test('mikro-orm.config.ts finds nothing pending, and a column for every property', async () => {
  vi.stubEnv('DATABASE_URL', await createDatabase());
  const { default: config } = await import('../../mikro-orm.config.js').finally(() => vi.unstubAllEnvs());
  const orm = await MikroORM.init(config);
  onTestFinished(() => orm.close());
  expect(await orm.migrator.getPendingMigrations()).toEqual([]);
  for (const entity of config.entities) expect(await orm.em.fork().findAll(entity)).toEqual([]);
});
