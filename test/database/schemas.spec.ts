import { Migration } from '@mikro-orm/migrations';
import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { migrate } from '#app/platform/database/migrate.js';
import { fare, flights, importFares } from '../flights/fares.js';
import { startApp, TEST_SETTINGS } from '../support/app.js';
import { airside } from '../support/cli.js';
import { createDatabase, runSql } from '../support/database.js';
import { CREATE_POST } from '../support/operations.js';

const emptyDatabase = () => createDatabase('template1');
const withSearchPath = (url, path) => `${url}?options=${encodeURIComponent(`-c search_path=${path}`)}`;

async function schemasWithTables(url) {
  const rows = await runSql(
    url,
    `select distinct schemaname from pg_tables where schemaname !~ '^(pg_|information_schema)'`,
  );
  return rows.map(({ schemaname }) => schemaname).sort();
}

class CreateNotes extends Migration {
  up() {
    this.addSql('create table notes (user_id integer references users)');
  }
}
const migrations = [{ name: '0001-notes', class: CreateNotes }];

test.each([
  ['?schema=', 'app', (url) => `${url}?schema=app`],
  [
    '?schema=, with a name that needs quotes',
    'My App-2',
    (url) => `${url}?schema=${encodeURIComponent('My App-2')}`,
  ],
  [
    'search_path in the URL',
    'app',
    async (url) => (await runSql(url, 'create schema app'), withSearchPath(url, 'app')),
  ],
  [
    'search_path of the database',
    'app',
    async (url) => {
      await runSql(
        url,
        `create schema app; alter database ${new URL(url).pathname.slice(1)} set search_path = app, public`,
      );
      return url;
    },
  ],
])('the tables live in the schema that %s names', async (_name, schema, choose) => {
  const plain = await emptyDatabase();
  const DATABASE_URL = await choose(plain);
  const app = await startApp(
    { DATABASE_URL, RATE_LIMIT: 'on', DATABASE_REPLICA_URLS: plain },
    { migrations },
  );
  const user = await app.logIn((await app.signUp()).email);
  await user.data(CREATE_POST, { input: { title: 'Elsewhere', content: 'C' } });
  expect(await user.data('{ postsConnection(search: "elsewhere") { totalCount } }')).toEqual({
    postsConnection: { totalCount: 1 },
  });
  await importFares(app, [fare({ totalPrice: 123 })]);
  expect(await flights(app, 'totalPrice')).toEqual([{ totalPrice: 123 }]);
  await app.guest.http.get('/health/ready').expect(200);

  expect(await schemasWithTables(plain)).toEqual([schema]);
  expect(await migrate(DATABASE_URL, migrations)).toEqual([]);
});

test('two installations share a database, each in its schema', async () => {
  const first = await startApp();
  const second = await startApp({ DATABASE_URL: `${first.environment.DATABASE_URL}?schema=second` });
  await first.signUp();
  expect(await second.guest.data('{ users { id } }')).toEqual({ users: [] });
  await second.signUp();
  expect((await first.guest.data('{ users { id } }')).users).toHaveLength(1);
});

test('what 0.1.0 stored in public under ?schema=app, with only its list of migrations in app, is still found', async () => {
  const before = await startApp();
  const { email } = await before.signUp();
  await before.sql('create schema app; alter table airside_migrations set schema app');
  const after = await startApp({ DATABASE_URL: `${before.environment.DATABASE_URL}?schema=app` });
  expect(await (await after.logIn(email)).isSignedIn()).toBe(true);
});

test('a database is copied into a schema, beside the tables of others', async () => {
  const source = await startApp();
  const { email } = await source.signUp();
  const shared = await emptyDatabase();
  await runSql(shared, `create table users as select 'theirs' as name`);
  const { code, stdout } = await airside(['database', 'copy', `${shared}?schema=app`], source.environment);
  expect([code, stdout]).toEqual([0, expect.stringContaining('app.users: 1\n')]);

  const copy = await startApp({ DATABASE_URL: `${shared}?schema=app` });
  expect(await (await copy.logIn(email)).isSignedIn()).toBe(true);
  expect(await runSql(shared, 'table users')).toEqual([{ name: 'theirs' }]);
});

test.each([
  [
    'a search_path that leads nowhere',
    async () => withSearchPath(await emptyDatabase(), 'absent'),
    /search_path \(absent\) has no schema.*\?schema=name/,
  ],
  ...['LATIN1', 'SQL_ASCII'].map((encoding) => [
    encoding,
    async () => {
      const url = await emptyDatabase();
      const name = `spec_${randomBytes(6).toString('hex')}`;
      await runSql(url, `create database ${name} template template0 encoding '${encoding}' locale 'C'`);
      return Object.assign(new URL(url), { pathname: name }).href;
    },
    new RegExp(`its encoding is ${encoding}.*CREATE DATABASE name ENCODING 'UTF8'`),
  ]),
  [
    'a dot in the schema',
    async () => `${await emptyDatabase()}?schema=a.b`,
    /name of its schema cannot hold a dot/,
  ],
  [
    'sslmode without TLS',
    async () => `${await emptyDatabase()}?sslmode=verify-full`,
    /the server has no TLS/,
  ],
  [
    'a missing certificate file',
    async () => `${await emptyDatabase()}?sslrootcert=absent.pem`,
    /absent\.pem that it names cannot be read/,
  ],
  [
    'a read-only database with migrations to run',
    async () =>
      `${await emptyDatabase()}?options=${encodeURIComponent('-c default_transaction_read_only=on')}`,
    /it is read-only/,
  ],
])('%s stops the start, in one line with the cause and the cure', async (_name, urlFor, message) => {
  const { code, stderr } = await airside(['serve'], { ...TEST_SETTINGS, DATABASE_URL: await urlFor() });
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^Cannot use DATABASE_URL: .*\n$/)]);
  expect(stderr).toMatch(message);
});
