import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { migrations } from '#app/platform/database/migrations/index.js';
import { newEmail, TEST_SETTINGS } from '../support/app.js';
import { serve } from '../support/cli.js';
import { createDatabase, runSql } from '../support/database.js';
import { LOGIN, LOGOUT, PASSWORD } from '../support/operations.js';
import { useSmtp } from '../support/smtp.js';

const smtp = useSmtp();

/** Holds two starting servers at the migrations' lock, and lets them go together. */
async function startTogether(settings) {
  const DATABASE_URL = await createDatabase('template1');
  const gate = new pg.Client(DATABASE_URL);
  await gate.connect();
  onTestFinished(() => gate.end());
  await gate.query(`select pg_advisory_lock(hashtext('airside migrations'))`);
  const environment = {
    ...TEST_SETTINGS,
    NODE_ENV: 'production',
    LOG_LEVEL: 'info',
    DATABASE_URL,
    ...settings,
  };
  const servers = Promise.all([serve(environment), serve(environment)]);
  const waiting = `select 1 from pg_stat_activity where datname = current_database() and application_name = 'airside'`;
  await expect.poll(() => runSql(DATABASE_URL, waiting), { timeout: 120_000 }).toHaveLength(2);
  await gate.query('select pg_advisory_unlock_all()');
  return servers;
}

test('two servers on one database migrate once, share logouts, locks and limits, and send each mail once', async () => {
  const [one, two] = await startTogether({
    SMTP_URL: smtp.url,
    AUTH_MAX_ATTEMPTS: '2',
    RATE_LIMIT: 'on',
    RATE_LIMIT_LOGIN_ACCOUNT: '6/1h',
  });
  expect(await one.sql('select name from airside_migrations order by id')).toEqual(
    migrations.map(({ name }) => ({ name })),
  );

  const user = await one.signUp();
  const elsewhere = two.guest.with(user.headers);
  expect(await elsewhere.isSignedIn()).toBe(true);
  await user.data(LOGOUT);
  expect(await elsewhere.isSignedIn()).toBe(false);

  const logIn = (server, email, password) => server.guest.error(LOGIN, { email, password });
  await two.logIn(user.email);
  await logIn(two, user.email, 'wrong');
  await logIn(one, user.email, 'wrong');
  expect((await logIn(two, user.email, PASSWORD)).reason).toBe('INVALID_CREDENTIALS');
  const { token } = await smtp.next(user.email, /lock/i);
  await one.guest.data(`mutation { userUnlockWithToken(unlockToken: "${token}") { __typename } }`);
  await two.logIn(user.email);

  const stranger = newEmail();
  const limited = [];
  for (const server of [one, one, one, one, one, one, two])
    limited.push((await logIn(server, stranger, 'wrong')).code === 'RATE_LIMITED');
  expect(limited).toEqual([...Array(6).fill(false), true]);

  const users = await Promise.all(Array.from({ length: 20 }, (_, n) => [one, two][n % 2].signUp()));
  await smtp.drained(one);
  await Promise.all([one.stop(), two.stop()]);
  expect(users.map(({ email }) => smtp.mailsTo(email).length)).toEqual(Array(20).fill(1));
}, 240_000);
