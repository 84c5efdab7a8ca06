import { expect, onTestFinished, test } from 'vitest';
import { fare, flights, RECORD } from '../flights/fares.js';
import { TestApp } from '../support/app.js';
import { CREATE_POST, LOGOUT } from '../support/operations.js';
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
  const app = await new TestApp().start({ DATABASE_URL, DATABASE_REPLICA_URLS: replica.urlOf('airside') });
  onTestFinished(() => app.stop());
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
