import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { useEmbeddedPostgres } from '#app/platform/database/embedded/embedded-postgres.js';
import { migrate } from '#app/platform/database/migrate.js';

/** One PostgreSQL for the run, whose migrated database every spec clones. */
export default async function setUp(project) {
  const folder = await mkdtemp(join(tmpdir(), 'airside-test-'));
  const postgres = await useEmbeddedPostgres(folder);
  const tearDown = async () => {
    await postgres.release();
    await rm(folder, { recursive: true, force: true });
  };
  try {
    const client = new pg.Client(postgres.url);
    await client.connect();
    await client.query('create database migrated');
    await client.end();
    await migrate(Object.assign(new URL(postgres.url), { pathname: 'migrated' }).href, []);
  } catch (error) {
    await tearDown();
    throw error;
  }
  project.provide('postgresUrl', postgres.url);
  return tearDown;
}
