import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { guideFiles, projectWith } from './guide.js';

test('an application’s tests run in parallel on the embedded database, whatever .env names', async () => {
  const files = guideFiles('docs/testing.md', 'A test');
  const project = await projectWith({
    ...files,
    'src/again.test.ts': files['src/app.test.ts'],
    '.env': 'DATABASE_URL=this would stop the start\nSMTP_URL=so would this\n',
  });
  const args = ['--test-concurrency=2', 'dist/app.test.js', 'dist/again.test.js'];
  expect(await project.test(args, { DATABASE_URL: undefined })).toContain('# pass 4');
  const cluster = join(project.folder, 'node_modules/.cache/airside-testing/postgres/cluster');
  expect(existsSync(cluster)).toBe(true);
  expect(existsSync(join(cluster, 'postmaster.pid'))).toBe(false);
  expect(existsSync(join(project.folder, '.data'))).toBe(false);
});
