import { expect, test } from 'vitest';
import { newEmail, useApp } from '../support/app.js';
import { PASSWORD, REGISTER_USER, UPDATE_USER } from '../support/operations.js';
import { releasedDatabase, releasedHash } from '../support/released-database.js';

const STORED = ['+46 70 111 11 11', '0046701111111', '555 0177 (ask for Ann)'];
const app = useApp(async () => {
  const password_hash = releasedHash(PASSWORD);
  const users = STORED.map((phone, n) => ({ email: `stored${n}@example.com`, password_hash, phone }));
  return { DATABASE_URL: await releasedDatabase(users) };
});

const save = async (user, input) => (await user.data(UPDATE_USER, { input })).userUpdate.user;
const problemsOf = (user, phone) => user.problems(UPDATE_USER, { input: { phone } });

test.each([
  ['(+44) 20 7946 0958', '(+44) 20 7946 0958', '0044 20 7946 0958'],
  ['\u202d+44 20 7946 0001\u202c', '+44 20 7946 0001', '00442079460001'],
  ['0033\u00a01\u202f99\u00a000 00 02', '0033 1 99 00 00 02', '+33 1 99 00 00 02'],
  ['+1 555\u2011010\u20130003', '+1 555-010-0003', '+1 (555) 010\u22120003'],
  ['＋８１ ３ー００００－０００４', '+81 3-0000-0004', '+81300000004'],
  ['+٩٧١ ٤ ۰۰۰ ۰۰۰۵', '+971 4 000 0005', '0097140000005'],
])('%j is stored as %s, and is one number with %s', async (typed, stored, other) => {
  const user = await app.signUp();
  expect((await save(user, { phone: typed })).phone).toBe(stored);
  expect(await problemsOf(await app.signUp(), other)).toEqual(['phone:TAKEN']);
  await save(user, { phone: other });
});

test.each(['call me', '+', '12', '44+20 7946', '++44 20 7946'])('%j is not a number', async (phone) => {
  expect(await problemsOf(await app.signUp(), phone)).toEqual(['phone:INVALID_PHONE']);
});

test('of concurrent sign-ups and updates, one gets a number', async () => {
  const phones = ['+46 70 222 22 22', '0046 70 222 22 22', '(+46) 702222222'];
  const users = await Promise.all(phones.map(() => app.signUp()));
  const names = { password: PASSWORD, firstName: 'A', lastName: 'B' };
  const answers = await Promise.all(
    phones.flatMap((phone, n) => [
      users[n].send(UPDATE_USER, { input: { phone } }),
      app.guest.send(REGISTER_USER, { input: { ...names, email: newEmail(), phone } }),
    ]),
  );
  expect(answers.filter(({ text }) => text.includes('Phone has already been taken.'))).toHaveLength(5);
});

test('numbers that 0.1.0 stored are unchanged, stay editable, and stay taken while anyone has them', async () => {
  const users = await Promise.all(STORED.map((_phone, n) => app.logIn(`stored${n}@example.com`)));
  for (const [n, phone] of STORED.entries()) {
    expect(await save(users[n], {})).toEqual({ phone, updatedAt: '2020-01-01T00:00:00.000Z' });
    expect((await save(users[n], { firstName: 'Edited', phone })).phone).toBe(phone);
  }
  const [earlier, later] = users;
  const newcomer = await app.signUp();
  await save(later, { phone: '+46701111111' });
  await save(earlier, { phone: null });
  expect(await problemsOf(newcomer, STORED[0])).toEqual(['phone:TAKEN']);
  await save(later, { phone: '+46 70 333 33 33' });
  await save(newcomer, { phone: STORED[0] });
  expect(await problemsOf(later, STORED[1])).toEqual(['phone:TAKEN']);
});
