import pg from 'pg';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { migrate } from '#app/platform/database/migrate.js';
import { migrations } from '#app/platform/database/migrations/index.js';
import { fare, FIELDS, importFares } from '../flights/fares.js';
import { startApp, useApp } from '../support/app.js';
import { runSql } from '../support/database.js';
import { CONFIRM, CREATE_POST, LOGOUT, RESET, SEND_RESET } from '../support/operations.js';
import { useSmtp } from '../support/smtp.js';
import { PgBouncer } from './pgbouncer.js';
import { usePostgres } from './postgres.js';

const postgres = usePostgres();
const pooler = new PgBouncer();
beforeAll(() => pooler.startBefore(postgres));
afterAll(() => pooler.remove());

async function pooledDatabase(name) {
  await postgres.createDatabase(name);
  return pooler.urlOf(name);
}

const smtp = useSmtp();
const app = useApp(async () => ({
  DATABASE_URL: await pooledDatabase('airside'),
  SMTP_URL: smtp.url,
  RATE_LIMIT: 'on',
}));

test('more servers than the pooler has connections migrate together, once', async () => {
  const url = await pooledDatabase('together');
  const applied = await Promise.all(Array.from({ length: 7 }, () => migrate(url, [])));
  expect(applied.flat()).toEqual(migrations.map(({ name }) => name));
});

test('an account is registered, confirmed, reset and logged out, by mail', async () => {
  const { email } = await app.signUp();
  await app.guest.data(CONFIRM, { token: (await smtp.next(email, /confirm/i)).token });
  await app.guest.data(SEND_RESET, { email });
  await app.guest.data(RESET, {
    token: (await smtp.next(email, /reset/i)).token,
    password: 'a new password',
  });
  const user = await app.logIn(email, 'a new password');
  await user.data(CREATE_POST, { input: { title: 'Pooled', content: 'C' } });
  const answers = await Promise.all(
    Array.from({ length: 30 }, () => user.data('{ me { posts { title } } }')),
  );
  expect(answers).toEqual(Array(30).fill({ me: { posts: [{ title: 'Pooled' }] } }));
  await user.data(LOGOUT);
  expect(await user.isSignedIn()).toBe(false);
});

test('fares are imported, and read as over a direct connection', async () => {
  const fares = Array.from({ length: 6000 }, (_, n) =>
    fare({
      recordedAt: new Date(Date.UTC(2026, 1, 1) + n * 600_000).toISOString(),
      totalPrice: 100 + (n % 97),
    }),
  );
  expect(await importFares(app, fares)).toMatchObject({ imported: 6000 });
  expect(await importFares(app, fares.slice(0, 10))).toMatchObject({ imported: 0, duplicates: 10 });

  const direct = await startApp({ DATABASE_URL: postgres.urlOf('airside'), SMTP_URL: smtp.url });
  const route = 'airportDeparture: BOS, airportArrival: LAX';
  const search = `search: { ${route}, departsOn: "2026-04-20" }`;
  for (const query of [
    `{ flightsConnection(${search}, first: 5) { nodes { ${FIELDS} } pageInfo { endCursor } } }`,
    `{ fareHistory(${search}) { points { at low median high count } } }`,
    `{ fareHistory(${search}, interval: HOUR) { points { at count } } }`,
    `{ fareInsight(${search}) { asOf current days level median } }`,
    '{ fareRoutes { firstDeparture lastDeparture } }',
  ]) {
    const expected = await direct.guest.data(query);
    expect(JSON.stringify(expected)).toContain('2026-');
    for (let turn = 0; turn < 6; turn++) expect(await app.guest.data(query)).toEqual(expected);
  }
});

test("no setting or prepared statement stays on the pooler's connections", async () => {
  await Promise.all(Array.from({ length: 10 }, () => app.guest.data('{ posts { id } }')));
  const left = `select current_setting('statement_timeout') as timeout, count(*)::int from pg_prepared_statements`;
  for (let turn = 0; turn < 10; turn++) expect(await app.sql(left)).toEqual([{ timeout: '0', count: 0 }]);
});

test("the role's statement_timeout cancels a statement", async () => {
  const direct = await postgres.createDatabase('limited');
  await migrate(direct, []);
  await runSql(direct, `alter role airside in database limited set statement_timeout = '3s'`);
  const limited = await startApp({
    DATABASE_URL: pooler.urlOf('limited'),
    DATABASE_STATEMENT_TIMEOUT: '10m',
    REQUEST_TIMEOUT: '10m',
  });
  const holder = new pg.Client(direct);
  await holder.connect();
  onTestFinished(() => holder.end());
  await holder.query('begin; lock table posts');
  expect(await limited.guest.error('{ posts { id } }')).toMatchObject({ reason: 'DATABASE_UNAVAILABLE' });
});

test.each(['German', 'SQL, DMY', 'Postgres'])(
  'with DateStyle %s, dates are read as they are',
  async (style) => {
    const name = `style_${style.slice(0, 3).toLowerCase()}`;
    const direct = await postgres.createDatabase(name);
    await runSql(direct, `alter database ${name} set datestyle = '${style}'`);
    const styled = await startApp({ DATABASE_URL: pooler.urlOf(name) });
    const user = await styled.logIn((await styled.signUp()).email);
    await runSql(direct, `update users set created_at = '2026-02-03T04:05:06Z'`);
    await importFares(styled, [fare()]);

    const query = '{ me { createdAt } userSessions { createdAt } fareRoutes { firstDeparture } }';
    const expected = await (await startApp({ DATABASE_URL: direct })).guest.with(user.headers).data(query);
    expect(expected.me.createdAt).toBe('2026-02-03T04:05:06.000Z');
    for (let turn = 0; turn < 10; turn++) {
      expect(await user.data(query)).toEqual(expected);
      // The pooler's other clients keep their style.
      expect((await styled.sql('show datestyle'))[0].DateStyle).toContain(style);
    }
  },
);

test('a schema that the pooler cannot give stops the start, and the cure works', async () => {
  const url = await pooledDatabase('uncured');
  await expect(startApp({ DATABASE_URL: `${url}?schema=app` })).rejects.toThrow(
    'Run ALTER ROLE CURRENT_USER SET search_path = "app", public',
  );
  await expect(startApp({ DATABASE_URL: `${url}?options=-c%20search_path%3Dapp` })).rejects.toThrow(
    'the server refused the connection (unsupported startup parameter',
  );

  const direct = await postgres.createDatabase('cured');
  await runSql(direct, 'alter role current_user in database cured set search_path = "app", public');
  const cured = await startApp({ DATABASE_URL: `${pooler.urlOf('cured')}?schema=app` });
  await cured.signUp();
  expect(await runSql(direct, 'select count(*)::int from app.users')).toEqual([{ count: 1 }]);
});
