import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Connections } from '#app/platform/database/connections.js';
import { keyFor } from '../support/api-keys.js';
import { startApp } from '../support/app.js';
import { createDatabase, runSql } from '../support/database.js';
import { CREATE_POST, LOGIN, PASSWORD } from '../support/operations.js';
import { signUpConfirmed } from '../support/second-factors.js';

const input = { title: 'T', content: 'C' };
const together = (work) => Promise.all(Array.from({ length: 12 }, work));

/** Ends every connection, so that the next ones are opened under the setting. */
async function makeReadOnly(url) {
  const name = new URL(url).pathname.slice(1);
  const elsewhere = Object.assign(new URL(url), { pathname: 'postgres' }).href;
  await runSql(elsewhere, `alter database ${name} set default_transaction_read_only = on`);
  await runSql(elsewhere, 'select pg_terminate_backend(pid, 5000) from pg_stat_activity where datname = $1', [
    name,
  ]);
  return () => runSql(elsewhere, `alter database ${name} reset default_transaction_read_only`);
}

describe('while the database is read-only', () => {
  test('reads work, writes are told to retry, and the server is not ready', async () => {
    const app = await startApp({ RATE_LIMIT: 'on' });
    const user = await signUpConfirmed(app);
    const program = await keyFor(user, ['me']);
    await app.sql(`update sessions set last_used_at = now() - interval '1 hour'`);
    const makeWritable = await makeReadOnly(app.environment.DATABASE_URL);

    expect(await user.isSignedIn()).toBe(true);
    expect(await program.isSignedIn()).toBe(true);
    expect((await user.error(CREATE_POST, { input })).reason).toBe('DATABASE_UNAVAILABLE');
    expect((await app.guest.error(LOGIN, { email: user.email, password: PASSWORD })).reason).toBe(
      'DATABASE_UNAVAILABLE',
    );
    await app.guest.http.get('/health/ready').expect(503);

    await makeWritable();
    await app.guest.http.get('/health/ready').expect(200);
    await together(() => app.logIn(user.email));
  });

  test.each([
    ['on', 0],
    ['off', 1],
  ])(
    'connections that it leaves behind fail few logins (RATE_LIMIT=%s: %i)',
    async (RATE_LIMIT, failures) => {
      // In production nothing polls for mail, which is a write.
      const app = await startApp({ RATE_LIMIT, AUTH_MAX_DEVICES: '20', NODE_ENV: 'production' });
      const user = await app.signUp();
      const makeWritable = await makeReadOnly(app.environment.DATABASE_URL);
      // Fills both pools without a write that would give the state away.
      await together(() => user.data('{ posts { id } userSessions { client } }'));
      await makeWritable();

      const errors = [];
      for (let login = 0; login < 12; login++)
        errors.push(
          ...((await app.guest.send(LOGIN, { email: user.email, password: PASSWORD })).body.errors ?? []),
        );
      expect(errors.length).toBeLessThanOrEqual(failures);
      await together(() => user.data(CREATE_POST, { input }));
    },
  );

  test('a connection that is still being set up is retired with the others', async () => {
    const url = await createDatabase();
    await makeReadOnly(url);
    const connections = new Connections({ url, poolSize: 2 });
    const [refused, late] = [new pg.Client(url), new pg.Client(url)];
    onTestFinished(() => Promise.all([refused.end(), late.end()]));
    await Promise.all([refused.connect(), late.connect()]);
    await connections.setUp(refused);

    late.connection.stream.pause();
    const settingUp = connections.setUp(late);
    await expect(refused.query('delete from posts')).rejects.toThrow('read-only');
    late.connection.stream.resume();
    await settingUp;
    expect(connections.isUsable(late)).toBe(false);
  });
});

test('a column that changes its type fails no request', async () => {
  const app = await startApp();
  const admin = await app.signUpAdmin();
  await admin.data(CREATE_POST, { input });
  const query =
    '{ me { firstName } posts { title } auditEvents(action: ACCOUNT_CREATED) { nodes { accountId } } }';
  const [before] = await together(() => admin.data(query));

  for (const change of [
    'alter table users alter first_name type varchar(200)',
    'alter table posts alter created_at type timestamptz(6), alter id type bigint',
    `create type kinds as enum ('user'); alter table sessions alter kind type kinds using kind::kinds`,
  ]) {
    await together(() => admin.data('{ posts { id } }'));
    await app.sql(change);
    expect(await together(() => admin.data(query))).toEqual(Array(12).fill(before));
  }
});

test('a replica that fails shows in the metrics, and the primary answers', async () => {
  const METRICS_TOKEN = 'a token for the metrics';
  const replica = await createDatabase();
  const app = await startApp({ METRICS_TOKEN, DATABASE_REPLICA_URLS: replica });
  const health = async () => {
    expect(await app.guest.data('{ fareRoutes { firstDeparture } }')).toEqual({ fareRoutes: [] });
    const { text } = await app.guest.http.get('/metrics').auth(METRICS_TOKEN, { type: 'bearer' });
    return text.match(/(?<=^airside_database_replicas\{state=")\w+(?="\} 1)/gm);
  };
  expect(await health()).toEqual(['up']);
  await runSql(replica, 'alter table flights rename to away');
  expect(await health()).toEqual(['failing']);
  await runSql(replica, 'alter table away rename to flights');
  await expect.poll(health).toEqual(['up']);
});
