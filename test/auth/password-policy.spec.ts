import { expect, test } from 'vitest';
import { DemoData } from '#app/platform/database/demo-data.js';
import { newEmail, startApp, useApp } from '../support/app.js';
import { LOGIN, PASSWORD, REGISTER } from '../support/operations.js';

const app = useApp({ AUTH_STRICT: 'true' });

test('a password of 8 or 64 characters of any one kind is accepted, and one of 7 is not', async () => {
  for (const password of ['qhzvkwpx', '73019584', '!§)?#*}~', '雨の日の静かな朝', 'qhzvkwpx'.repeat(8)]) {
    const { email } = await app.signUp(newEmail(), password);
    expect(await (await app.logIn(email, password)).isSignedIn()).toBe(true);
  }
  expect(await app.guest.problems(REGISTER, { email: newEmail(), password: 'qhzvkwp' })).toEqual([
    'password:TOO_SHORT',
  ]);
});

test('a password does not expire, and its case counts', async () => {
  const { id, email } = await app.signUp();
  await app.sql(`update users set created_at = '2001-01-01', updated_at = '2001-01-01' where id = $1`, [id]);
  expect(await (await app.logIn(email)).isSignedIn()).toBe(true);
  const error = await app.guest.error(LOGIN, { email, password: PASSWORD.toUpperCase() });
  expect(error.reason).toBe('INVALID_CREDENTIALS');
});

test('no account can sign in to a new database, even with the demo data', async () => {
  const fresh = await startApp({}, { features: ['posts'] });
  await fresh.nest.get(DemoData).seed();
  const users = await fresh.sql('select distinct password_hash, role from users');
  expect(users).toEqual([{ password_hash: null, role: 'USER' }]);
});
