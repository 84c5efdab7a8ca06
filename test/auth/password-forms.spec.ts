import bcrypt from 'bcryptjs';
import { expect, test } from 'vitest';
import { BcryptPool } from '#app/auth/passwords/bcrypt-pool.js';
import { newEmail, useApp } from '../support/app.js';
import { CHANGE_PASSWORD, LOGIN, REGISTER } from '../support/operations.js';
import { insertAccount, releasedHash } from '../support/released-database.js';

const app = useApp({ DEVISE_PEPPER: 'pepper' });
const COMPOSED = 'ma\u00f1ana caf\u00e9';
const DECOMPOSED = 'man\u0303ana cafe\u0301';
const MIXED = 'ma\u00f1ana cafe\u0301';

async function storedWith(password_hash, more = {}) {
  const email = newEmail();
  await insertAccount(app.environment.DATABASE_URL, 'users', { email, password_hash, ...more });
  return email;
}

test.each([COMPOSED, DECOMPOSED, MIXED])('a new password works in every form (%#)', async (password) => {
  const user = await app.signUp(newEmail(), password);
  for (const typed of [COMPOSED, DECOMPOSED, MIXED]) await app.logIn(user.email, typed);
  expect((await app.guest.error(LOGIN, { email: user.email, password: 'manana cafe' })).reason).toBe(
    'INVALID_CREDENTIALS',
  );
  await user.data(CHANGE_PASSWORD, { currentPassword: DECOMPOSED, password: 'another password' });
});

test.each([
  ['0.1.0', releasedHash],
  ['Devise', (password) => bcrypt.hashSync(`${password}pepper`, 4)],
])('a hash that %s made of one form works with the other, and then with any', async (_maker, hash) => {
  const pairs = [COMPOSED, DECOMPOSED].flatMap((set) => [
    [set, COMPOSED],
    [set, DECOMPOSED],
  ]);
  for (const [set, typed] of [...pairs, [MIXED, MIXED]]) {
    const email = await storedWith(hash(set));
    await app.logIn(email, typed);
    for (const later of [COMPOSED, DECOMPOSED]) expect((await app.logIn(email, later)).email).toBe(email);
  }
});

test.each([
  ['plain ascii', 1],
  [COMPOSED, 2],
  [MIXED, 3],
])('refusing %s takes %i bcrypts, whatever the account', async (password, expected) => {
  const { pool } = app.nest.get(BcryptPool);
  const locked = await storedWith(releasedHash(password), { locked_at: new Date() });
  for (const email of [newEmail(), await storedWith(null), await storedWith(releasedHash('other')), locked]) {
    const before = pool.completed;
    await app.guest.error(LOGIN, { email, password });
    expect(pool.completed - before).toBe(expected);
  }
});

test('the confirmation and the length are of the composed form', async () => {
  await app.guest.data(`mutation {
    userRegister(email: "${newEmail()}", password: "${COMPOSED}", passwordConfirmation: "${DECOMPOSED}") { __typename }
  }`);
  await app.signUp(newEmail(), 'n\u0303'.repeat(128));
  expect(await app.guest.problems(REGISTER, { email: newEmail(), password: 'n\u0303'.repeat(7) })).toEqual([
    'password:TOO_SHORT',
  ]);
});

test('a huge run of accents is too long, in a password and in an email', async () => {
  const accents = `a${'\u0301'.repeat(80_000)}${'\u0316'.repeat(80_000)}`;
  expect(await app.guest.problems(REGISTER, { email: `${accents}@${accents}`, password: accents })).toEqual([
    'password:TOO_LONG',
    'email:TOO_LONG',
  ]);
});
