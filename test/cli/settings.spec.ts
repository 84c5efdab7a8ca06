import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadSettings } from '#app/platform/config/settings.js';
import { settingsSchema } from '#app/platform/config/settings-schema.js';
import { TEST_SETTINGS } from '../support/app.js';
import { airside, scratchFolder } from '../support/cli.js';

const { JWT_SECRET } = TEST_SETTINGS;

test('.env.example lists every setting, with its default', () => {
  const listed = Object.fromEntries(
    [...readFileSync('.env.example', 'utf8').matchAll(/^# ([A-Z_]+)=(.*)$/gm)].map((line) => line.slice(1)),
  );
  expect(Object.keys(listed).sort()).toEqual(Object.keys(settingsSchema.shape).sort());
  expect(loadSettings({ ...listed, JWT_SECRET })).toEqual(loadSettings({ JWT_SECRET }));
});

test.each([
  ['PORT', '70000'],
  ['BCRYPT_COST', 'twelve'],
  ['DATABASE_URL', 'mysql://user:hunter2@host/db'],
  ['JWT_SECRET', 'hunter2'],
  ['CORS_ORIGINS', 'https://a.example, hunter2'],
  ['INTROSPECTION', 'sometimes'],
  ['PUBLIC_EMAILS', 'perhaps'],
  ['AUTH_TOKEN_LIFESPAN', '1209600'],
])('a bad %s is named, and its value is not', (key, value) => {
  const load = () => loadSettings({ JWT_SECRET, [key]: value });
  expect(load).toThrow(key);
  expect(load).not.toThrow(value);
  expect(load).not.toThrow('hunter2');
});

test('production needs a secret; development generates one and keeps it private', () => {
  const DATA_DIR = scratchFolder();
  expect(() => loadSettings({ NODE_ENV: 'production', DATA_DIR })).toThrow('JWT_SECRET is required');
  const generated = loadSettings({ DATA_DIR }).JWT_SECRET;
  expect(generated).toHaveLength(64);
  expect(loadSettings({ DATA_DIR }).JWT_SECRET).toBe(generated);
  expect(statSync(join(DATA_DIR, 'jwt-secret')).mode & 0o077).toBe(0);
});

test('.env is read, with a byte-order mark too, and the environment wins over it', async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, '.env'), '\ufeffPORT=bad\r\nBCRYPT_COST=bad\r\n');
  const { code, stderr } = await airside(['migrate'], { BCRYPT_COST: '4' }, { cwd });
  expect({ code, stderr }).toEqual({
    code: 1,
    stderr: 'Bad settings:\n  PORT must be a whole number from 0 to 65535\n',
  });
});
