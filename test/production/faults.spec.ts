import { readFileSync } from 'node:fs';
import { Agent } from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startApp, TEST_SETTINGS } from '../support/app.js';
import { scratchFolder, serve } from '../support/cli.js';
import { createDatabase, runSql } from '../support/database.js';
import { holdTable, statementsWaitingForLocks } from '../support/locks.js';
import { CREATE_POST, SEND_RESET } from '../support/operations.js';
import { proxyTo } from '../support/tcp-proxy.js';

const QUIET = { ...TEST_SETTINGS, NODE_ENV: 'production', LOG_LEVEL: 'info' };
const input = { title: 'T', content: 'C' };
const RETRY = { code: 'SERVICE_UNAVAILABLE', reason: 'DATABASE_UNAVAILABLE', retryAfter: 1 };

/** Four clients write until the fault, which comes after 40 acknowledged posts. */
async function writeThrough(user, fault) {
  const [acknowledged, codes] = [[], new Set()];
  const write = async () => {
    for (let tries = 0; tries < 2000; tries++) {
      const { body } = await user.send(CREATE_POST, { input }).catch(() => ({ body: { errors: [] } }));
      if (body.errors) return void codes.add(body.errors[0]?.extensions.code);
      if (acknowledged.push(body.data.postCreate.post.id) === 40) fault();
    }
  };
  await Promise.all([write(), write(), write(), write()]);
  return { acknowledged, codes: [...codes] };
}

const storedPosts = async (client) =>
  (await client.send('{ posts(limit: 1000) { id } }')).body.data?.posts.map(({ id }) => id);

test('kill -9 of PostgreSQL, then of the server, loses no acknowledged write', async () => {
  const environment = { ...QUIET, DATA_DIR: scratchFolder() };
  const server = await serve(environment);
  const user = await server.signUp();

  const postmaster = parseInt(
    readFileSync(join(environment.DATA_DIR, 'postgres/cluster/postmaster.pid'), 'utf8'),
  );
  const first = await writeThrough(user, () => process.kill(postmaster, 'SIGKILL'));
  expect(first.codes).toEqual(['SERVICE_UNAVAILABLE']);
  await expect
    .poll(() => storedPosts(user), { timeout: 60_000 })
    .toEqual(expect.arrayContaining(first.acknowledged));

  const second = await writeThrough(user, () => server.child.kill('SIGKILL'));
  const restarted = await serve(environment);
  expect(await storedPosts(restarted.guest)).toEqual(
    expect.arrayContaining([...first.acknowledged, ...second.acknowledged]),
  );
  expect(await restarted.guest.with(user.headers).isSignedIn()).toBe(true);
}, 180_000);

test.each(['cut', 'silent'])(
  'while the network to the database is %s, clients are told to retry, and then it recovers',
  async (state) => {
    const proxy = await proxyTo(await createDatabase());
    const app = await startApp({ DATABASE_URL: proxy.url, DATABASE_STATEMENT_TIMEOUT: '2s' });
    const user = await app.signUp();
    await app.guest.http.get('/health/ready').expect(200);

    proxy.become(state);
    const register =
      'mutation { userRegister(email: "a@example.com", password: "12345678", passwordConfirmation: "12345678") { __typename } }';
    const errors = await Promise.all([
      user.error('{ me { id } }'),
      app.guest.error('{ posts { id } }'),
      app.guest.error(register),
    ]);
    expect(errors).toEqual(
      Array(3).fill({
        ...RETRY,
        message: expect.not.stringContaining('127.0.0.1'),
        requestId: expect.any(String),
      }),
    );
    await Promise.all([
      app.guest.http.get('/health').expect(200),
      app.guest.http.get('/health/ready').expect(503),
    ]);

    proxy.become('open');
    await expect.poll(async () => (await user.send(CREATE_POST, { input })).body.errors).toBeUndefined();
    await app.guest.http.get('/health/ready').expect(200);
  },
);

test('a statement that takes too long is cancelled in PostgreSQL, read or write', async () => {
  const app = await startApp({ DATABASE_STATEMENT_TIMEOUT: '1s' });
  const user = await app.signUp();
  const release = await holdTable(app.environment.DATABASE_URL, 'posts');
  expect(
    await Promise.all([user.error('{ posts { id } }'), user.error(CREATE_POST, { input })]),
  ).toMatchObject([RETRY, RETRY]);
  await release();
  expect(await storedPosts(user)).toEqual([]);
});

test('a request that takes too long is answered all the same', async () => {
  const app = await startApp({ REQUEST_TIMEOUT: '500ms' });
  const release = await holdTable(app.environment.DATABASE_URL, 'posts');
  const { status, headers, body } = await app.guest.send('{ posts { id } }');
  await release();
  expect([status, headers['retry-after'], body.errors[0].extensions.reason]).toEqual([
    503,
    '1',
    'REQUEST_TIMEOUT',
  ]);
});

test('each operation of a batch has the whole REQUEST_TIMEOUT', async () => {
  const app = await startApp({ REQUEST_TIMEOUT: '2s' });
  // Each of these answers after 250 ms.
  const batch = Array(10).fill({ query: SEND_RESET, variables: { email: 'nobody@example.com' } });
  const { body } = await app.guest.http.post('/graphql').send(batch).expect(200);
  expect(body.map(({ errors }) => errors)).toEqual(Array(10).fill(undefined));
});

test('SIGTERM lets a request in flight finish, and takes no new connection', async () => {
  const DATABASE_URL = await createDatabase();
  const server = await serve({
    ...QUIET,
    DATABASE_URL,
    REQUEST_TIMEOUT: '10m',
    DATABASE_STATEMENT_TIMEOUT: '10m',
  });
  const user = await server.signUp();
  const release = await holdTable(DATABASE_URL, 'posts');
  const inFlight = user
    .send(CREATE_POST, { input })
    .agent(new Agent({ keepAlive: true }))
    .then(({ body }) => body);
  await expect.poll(() => statementsWaitingForLocks(DATABASE_URL)).toBe(1);

  const ended = server.stop('SIGTERM');
  await expect.poll(() => user.http.get('/health').catch(String)).toContain('ECONNREFUSED');
  await release();
  expect((await inFlight).data.postCreate.post.title).toBe('T');
  expect((await ended).code).toBe(0);
});

test('JWT_SECRET is rotated without logging anyone out', async () => {
  const before = await startApp({});
  const user = await before.signUp();
  const rotated = { ...before.environment, JWT_SECRET: 'the next secret, which is long enough too' };
  const during = await startApp({ ...rotated, JWT_PREVIOUS_SECRET: before.environment.JWT_SECRET });
  const after = await startApp(rotated);
  const { headers } = await during.guest.with(user.headers).send('{ me { id } }');
  expect(await after.guest.bearer(headers['access-token']).isSignedIn()).toBe(true);
  expect(await after.guest.with(user.headers).isSignedIn()).toBe(false);
});

test('a database that a newer release has migrated is refused, unless that release says it is compatible', async () => {
  const DATABASE_URL = await createDatabase();
  await runSql(DATABASE_URL, `insert into airside_migrations (name) values ('9001-new-index-compatible')`);
  await (await startApp({ DATABASE_URL })).signUp();
  await runSql(DATABASE_URL, `insert into airside_migrations (name) values ('9002-split-users')`);
  await expect(startApp({ DATABASE_URL })).rejects.toThrow(
    'A newer release of Airside has migrated this database (9002-split-users)',
  );
});
