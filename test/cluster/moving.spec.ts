import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { useEmbeddedPostgres } from '#app/platform/database/embedded/embedded-postgres.js';
import { rowsByTable, structureOf } from '../database/contents.js';
import { FORMATS, restoreFormat } from '../database/formats.js';
import { TEST_SETTINGS, TestApp } from '../support/app.js';
import { airside, scratchFolder } from '../support/cli.js';
import { usePostgres } from './postgres.js';

const postgres = usePostgres();

async function expectToOpen(DATABASE_URL, keys) {
  const app = await new TestApp().start({ ...keys.settings, DATABASE_URL });
  onTestFinished(() => app.stop());
  const owner = app.guest.bearer(keys.liveToken);
  for (const { query, data } of keys.answers) expect(await owner.data(query)).toEqual(data);
  await app.signUp();
}

test("the embedded database is backed up as files, moved to Debian's older one, and dumped there", async () => {
  const [original, DATA_DIR] = [scratchFolder(), join(scratchFolder(), 'restored')];
  const embedded = await useEmbeddedPostgres(original);
  const keys = await restoreFormat(FORMATS.at(-1), embedded.url).finally(() => embedded.release());
  cpSync(original, DATA_DIR, { recursive: true });

  const own = await postgres.createDatabase();
  const copied = await airside(['database', 'copy', own], { ...TEST_SETTINGS, DATA_DIR });
  expect(copied).toMatchObject({ code: 0, stderr: '' });
  const restored = await useEmbeddedPostgres(DATA_DIR);
  try {
    expect(await rowsByTable(own)).toEqual(await rowsByTable(restored.url));
    expect(await structureOf(own)).toEqual(await structureOf(restored.url));
  } finally {
    await restored.release();
  }

  const fromDump = await postgres.createDatabase();
  postgres.run('pg_dump', ['--format=custom', '--file=airside.dump', own]);
  postgres.run('pg_restore', ['--no-owner', '--single-transaction', `--dbname=${fromDump}`, 'airside.dump']);
  for (const url of [own, fromDump]) await expectToOpen(url, keys);
});
