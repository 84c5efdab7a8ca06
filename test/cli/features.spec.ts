import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { TEST_SETTINGS } from '../support/app.js';
import { airside, serve } from '../support/cli.js';
import { createDatabase } from '../support/database.js';

const main = fileURLToPath(new URL('application.js', import.meta.url));
const CREATE = ['users', 'create', '--email', 'root@example.com', '--password-stdin'];

async function environmentWith(options, more = {}) {
  const DATABASE_URL = await createDatabase();
  return { ...TEST_SETTINGS, DATABASE_URL, AIRSIDE_OPTIONS: JSON.stringify(options), ...more };
}

test('only the chosen features have commands', async () => {
  const environment = await environmentWith({ features: ['flights'] });
  const { code, stderr } = await airside(['posts', 'import', '-'], environment, { main });
  expect(code).toBe(1);
  expect(stderr).toContain("unknown command 'posts'");
  expect(stderr).toContain('Airside: accounts and flight-fare history over GraphQL.');
  expect(stderr.match(/(?<=^ {2})(users|posts|flights)/gm)).toEqual(['users', 'flights']);
});

test('an unknown feature is refused by name of the option', async () => {
  const environment = await environmentWith({ features: ['post'] });
  expect(await airside(['migrate'], environment, { main })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('`features` must be'),
  });
});

test('without the blog, the query that `serve` suggests works', async () => {
  const server = await serve(await environmentWith({ features: [] }), ['--demo'], { main });
  await expect.poll(() => server.output.stdout).toContain(' -d ');
  const { query } = JSON.parse(/-d '(.*)'/.exec(server.output.stdout)[1]);
  expect(await server.guest.data(query)).toEqual({ users: expect.any(Array) });
});

test("commands and `serve` work with the application's own GraphQLModule", async () => {
  const environment = await environmentWith({ features: [], graphql: 'external' }, { OWN_GRAPHQL: 'yes' });
  expect(await airside(CREATE, environment, { main, input: 'a good password' })).toMatchObject({ code: 0 });

  const server = await serve(environment, [], { main });
  const user = await server.logIn('root@example.com', 'a good password');
  expect(await user.data('{ me { email } }')).toEqual({ me: { email: 'root@example.com' } });
});
