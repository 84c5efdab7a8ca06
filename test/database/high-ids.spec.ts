import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { airside, scratchFolder } from '../support/cli.js';
import { createDatabase, runSql } from '../support/database.js';
import { CREATE_POST } from '../support/operations.js';
import { restoreFormat } from './formats.js';

const LAST = 2_147_483_647;
const newPostBy = async (user) =>
  (await user.data(CREATE_POST, { input: { title: 'T', content: 'C' } })).postCreate.post.id;

async function importTable(app, table, lines) {
  const file = join(scratchFolder(), `${table}.csv`);
  writeFileSync(file, lines.join('\n'));
  const { code, stderr } = await airside([table, 'import', file], app.environment);
  expect([code, stderr]).toEqual([0, '']);
}

test.each([
  [[7, LAST], 8],
  [[LAST - 1, LAST], 2],
  [[7, 1_999_999_999, 2_000_000_000, 2_000_000_001], 8],
])('after users and posts with the ids %j, new ones get %i', async (ids, next) => {
  const app = await startApp();
  await importTable(app, 'users', [
    'id,email,encrypted_password',
    ...ids.map((id) => `${id},${id}@example.com,`),
  ]);
  await importTable(app, 'posts', ['id,user_id,title,content', ...ids.map((id) => `${id},${id},T,C`)]);
  const user = await app.signUp();
  expect([user.id, await newPostBy(user)]).toEqual([next, `post_${next}`]);
  expect((await app.guest.data('{ users { id } }')).users).toHaveLength(ids.length + 1);
});

test('sequences that 0.1.0 left at their end are mended by the upgrade', async () => {
  const DATABASE_URL = await createDatabase('template1');
  const { settings } = await restoreFormat('0.1.0', DATABASE_URL);
  await runSql(
    DATABASE_URL,
    `insert into users (id, email, created_at, updated_at) values (${LAST}, 'last@example.com', now(), now());
     select setval('users_id_seq', ${LAST}), setval('posts_id_seq', ${LAST})`,
  );
  const app = await startApp({ ...settings, DATABASE_URL });
  expect(await newPostBy(await app.signUp())).toMatch(/^post_\d{1,4}$/);
});
