import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { CHECKOUT, privateFolder } from '../embedded/harness.js';

test('npm run mikro-orm finds nothing to migrate on a new embedded database, and ends', async () => {
  const DATA_DIR = privateFolder();
  const env = { PATH: process.env.PATH, HOME: process.env.HOME, DATA_DIR, DATABASE_URL: '' };
  const args = ['run', 'mikro-orm', '--', 'migration:create', '--path', join(DATA_DIR, 'written')];
  const { stdout } = await promisify(execFile)('npm', args, { cwd: CHECKOUT, env });
  expect(stdout).toContain('No changes required');
  expect(existsSync(join(DATA_DIR, 'written'))).toBe(false);
});
