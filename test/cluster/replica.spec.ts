import { expect, onTestFinished, test } from 'vitest';
import { fare, flights, RECORD } from '../flights/fares.js';
import { startApp, TEST_SETTINGS } from '../support/app.js';
import { serve } from '../support/cli.js';
import { freePort } from '../support/free-port.js';
import { CREATE_POST, LOGIN, LOGOUT, PASSWORD } from '../support/operations.js';
import { proxyTo } from '../support/tcp-proxy.js';
import { Postgres, usePostgres } from './postgres.js';

const primary = usePostgres();

/** Lets the replica catch up and then holds it there, so that an answer shows which server gave it. */
async function freeze(replica) {
  const [{ lsn }] = await primary.asSuperuser('select pg_current_wal_flush_lsn() as lsn');
  const holds = (condition) =>
    expect.poll(() => replica.asSuperuser(`select where ${condition}`)).toHaveLength(1);
  await holds(`pg_last_wal_replay_lsn() >= '${lsn}'`);
  await replica.asSuperuser('select pg_wal_replay_pause()');
  await holds(`pg_get_wal_replay_pause_state() = 'paused'`);
}

test('fares are read from the replica, or the primary while it is away; sessions never are', async () => {
  const DATABASE_URL = await primary.createDatabase('airside');
  const replica = new Postgres();
  onTestFinished(() => replica.remove());
  await replica.createReplicaOf(primary);
  const app = await startApp({ DATABASE_URL, DATABASE_REPLICA_URLS: replica.urlOf('airside') });
  const [admin, leaver] = [await app.signUpAdmin(), await app.signUp()];
  const record = (totalPrice) => admin.data(RECORD, { flights: [fare({ totalPrice })] });
  const prices = async () => (await flights(app, 'totalPrice')).map(({ totalPrice }) => totalPrice).sort();

  await record(100);
  await freeze(replica);
  await record(200);
  await expect.poll(prices).toEqual([100]);
  const history =
    '{ fareHistory(search: { airportDeparture: BOS, airportArrival: LAX }) { points { high } } }';
  expect((await app.guest.data(history)).fareHistory.points).toEqual([{ high: 100 }]);

  const newcomer = await app.signUp();
  await leaver.data(LOGOUT);
  expect([await newcomer.isSignedIn(), await leaver.isSignedIn()]).toEqual([true, false]);
  await newcomer.data(CREATE_POST, { input: { title: 'Fresh', content: 'C' } });
  expect(await app.guest.data('{ posts { title } }')).toEqual({ posts: [{ title: 'Fresh' }] });

  await replica.stop();
  expect(await Promise.all([prices(), prices(), prices()])).toEqual(Array(3).fill([100, 200]));
  await app.guest.http.get('/health/ready').expect(200);

  await replica.start();
  await freeze(replica);
  await record(300);
  await expect.poll(prices).toEqual([100, 200]);
});

test('a replica that cannot be reached is one line in the log, without its password', async () => {
  const host = `127.0.0.1:${await freePort()}`;
  const server = await serve({
    ...TEST_SETTINGS,
    NODE_ENV: 'production',
    LOG_LEVEL: 'info',
    DATABASE_URL: await primary.createDatabase(),
    DATABASE_REPLICA_URLS: `postgres://airside:hunter2@${host}/airside`,
  });
  await Promise.all([1, 2, 3].map(() => flights(server, 'totalPrice')));
  const { stdout } = await server.stop();
  const lines = stdout.split('\n').filter((line) => line.includes('A replica failed'));
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { replica: host, cause: 'the server is not reachable (ECONNREFUSED)' },
  ]);
  expect(stdout).not.toContain('hunter2');
});

test('when the address leads to a replica that is then promoted, the next requests work', async () => {
  const proxy = await proxyTo(await primary.createDatabase('failover'));
  const app = await startApp({ DATABASE_URL: proxy.url, RATE_LIMIT: 'on', AUTH_MAX_DEVICES: '20' });
  const user = await app.signUp();
  const replica = new Postgres();
  onTestFinished(() => replica.remove());
  await replica.createReplicaOf(primary);

  proxy.leadTo(replica.urlOf('failover'));
  await expect
    .poll(async () => (await user.send('{ me { id } userSessions { client } }')).body.errors)
    .toBeUndefined();
  expect(await app.guest.error(LOGIN, { email: user.email, password: PASSWORD })).toMatchObject({
    reason: 'DATABASE_UNAVAILABLE',
  });
  await app.guest.http.get('/health/ready').expect(503);

  await replica.asSuperuser('select pg_promote()');
  await Promise.all(Array.from({ length: 10 }, () => app.logIn(user.email)));
  await user.data(CREATE_POST, { input: { title: 'After', content: 'C' } });
  await app.guest.http.get('/health/ready').expect(200);
});
