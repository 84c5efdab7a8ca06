import { expect, test } from 'vitest';
import { TEST_SETTINGS } from '../support/app.js';
import { airside, scratchFolder, serve } from '../support/cli.js';
import { createDatabase } from '../support/database.js';

const CREATE = ['users', 'create', '--email', 'Root@example.com', '--password-stdin', '--admin'];

test('--help names every command', async () => {
  const { stdout } = await airside(['--help'], {});
  for (const command of ['serve', 'migrate', 'seed', 'users'])
    expect(stdout).toMatch(new RegExp(`^  ${command}\\b`, 'm'));
});

test('commands work on the embedded database, with and without a server', async () => {
  const environment = { PORT: '0', BCRYPT_COST: '4', DATA_DIR: scratchFolder() };
  expect(await airside(CREATE, environment, { input: 'a good password\n' })).toMatchObject({
    code: 0,
    stdout: 'Created admin 1: root@example.com\n',
  });

  const server = await serve(environment);
  const admin = await server.logIn('root@example.com', 'a good password');
  expect(await admin.data('{ me { role } posts { id } }')).toEqual({ me: { role: 'ADMIN' }, posts: [] });
  expect(await airside(CREATE, environment, { input: 'short' })).toMatchObject({
    code: 1,
    stderr: 'Password is too short (minimum is 8 characters).\nEmail has already been taken.\n',
  });

  expect((await airside(['seed'], environment)).stdout).toContain('Added synthetic demo data');
  const { posts } = await admin.data('{ posts { content } }');
  expect(posts).toEqual(Array(6).fill({ content: expect.stringContaining('synthetic') }));
  expect((await server.stop('SIGINT')).code).toBe(0);
});

test('demo data is added once, with no password to know, and never in production', async () => {
  const environment = { ...TEST_SETTINGS, LOG_LEVEL: 'info', DATABASE_URL: await createDatabase() };
  const passwords = async (settings) => {
    const server = await serve({ ...environment, ...settings }, ['--demo']);
    await server.stop();
    return (await server.sql('select password_hash from users')).map((row) => row.password_hash);
  };
  expect(await passwords({ NODE_ENV: 'production' })).toEqual([]);
  expect(await passwords({})).toEqual([null, null, null]);
  expect(await passwords({})).toEqual([null, null, null]);
});

test('migrate says what it applied', async () => {
  const environment = { ...TEST_SETTINGS, DATABASE_URL: await createDatabase('template1') };
  expect((await airside(['migrate'], environment)).stdout).toContain('Applied 0001-accounts-and-blog');
  expect((await airside(['migrate'], environment)).stdout).toBe('The database is up to date.\n');
});

test('a refused DATABASE_URL is explained without its value', async () => {
  const DATABASE_URL = Object.assign(new URL(await createDatabase()), { password: 'hunter2' }).href;
  expect(await airside(['migrate'], { ...TEST_SETTINGS, DATABASE_URL })).toMatchObject({
    code: 1,
    stderr: 'Cannot use DATABASE_URL: the server does not accept that user and password.\n',
  });
});
