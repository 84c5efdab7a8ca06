import { describe, expect, test } from 'vitest';
import { newEmail, useApp } from '../support/app.js';
import {
  CHANGE_EMAIL,
  CHANGE_PASSWORD,
  CONFIRM,
  LOGIN,
  PASSWORD,
  REGISTER,
  RESET,
  SEND_RESET,
} from '../support/operations.js';
import { useSmtp } from '../support/smtp.js';

const smtp = useSmtp();
const app = useApp(() => ({
  SMTP_URL: smtp.url,
  AUTH_CONFIRMATION: 'off',
  AUTH_MAX_ATTEMPTS: '5',
  REDIRECT_ALLOWLIST: 'https://web.example, https://shared.example/app, myapp://auth',
}));

const NEW = 'a brand new password';

async function resetMail(email, url?) {
  await app.guest.data(SEND_RESET, { email, url });
  return smtp.next(email, /Reset/);
}
const guess = (email, password = 'wrong') => app.guest.error(LOGIN, { email, password });
const lock = (email) => Promise.all(Array.from({ length: 5 }, () => guess(email)));

describe('reset', () => {
  test('sets the password once, ends all sessions and lifts a lock', async () => {
    const user = await app.signUp();
    await lock(user.email);
    const { token } = await resetMail(user.email);
    expect(await app.guest.problems(RESET, { token, password: 'short' })).toEqual(['password:TOO_SHORT']);
    const answers = await Promise.all([1, 2, 3].map(() => app.guest.send(RESET, { token, password: NEW })));
    expect(answers.flatMap(({ body }) => body.data.reset ?? [])).toEqual([
      { authenticatable: { email: user.email }, credentials: null },
    ]);
    expect(await user.isSignedIn()).toBe(false);
    expect((await guess(user.email, PASSWORD)).reason).toBe('INVALID_CREDENTIALS');
    await app.logIn(user.email, NEW);
  });

  test('answers an unknown address alike', async () => {
    const { email } = await app.signUp();
    expect(await app.guest.data(SEND_RESET, { email: newEmail() })).toEqual(
      await app.guest.data(SEND_RESET, { email }),
    );
  });

  test.each([
    ['a newer reset', (user) => app.guest.data(SEND_RESET, { email: user.email })],
    ['a change of password', (user) => user.data(CHANGE_PASSWORD, { password: NEW })],
    ['a change of address', (user) => user.data(CHANGE_EMAIL, { email: newEmail() })],
  ])('%s voids a pending token', async (_name, act) => {
    const user = await app.signUp();
    const { token } = await resetMail(user.email);
    await act(user);
    expect((await app.guest.error(RESET, { token, password: NEW })).reason).toBe('INVALID_TOKEN');
  });

  test('cancels a change of address that a thief began', async () => {
    const [user, thief] = [await app.signUp(), newEmail()];
    await user.data(CHANGE_EMAIL, { email: thief });
    await app.guest.data(RESET, { token: (await resetMail(user.email)).token, password: NEW });
    expect((await app.guest.error(CONFIRM, { token: (await smtp.next(thief)).token })).reason).toBe(
      'INVALID_TOKEN',
    );
  });

  test('changing the password ends every session but the caller’s, and tells the owner', async () => {
    const laptop = await app.signUp();
    const phone = await app.logIn(laptop.email);
    expect(await laptop.problems(CHANGE_PASSWORD, { password: NEW, currentPassword: 'wrong' })).toEqual([
      'currentPassword:WRONG_PASSWORD',
    ]);
    await laptop.data(CHANGE_PASSWORD, { password: NEW });
    expect([await laptop.isSignedIn(), await phone.isSignedIn()]).toEqual([true, false]);
    await smtp.next(laptop.email, /was changed/);
    await app.logIn(laptop.email, NEW);
  });
});

describe('link targets', () => {
  test.each([
    ['https://web.example/cb', 'https://web.example/cb?@'],
    ['https://WEB.example:443/cb?a=1', 'https://web.example/cb?a=1&@'],
    ['https://web.example/?a=1#/reset', 'https://web.example/?a=1#/reset?@'],
    ['https://web.example/#/reset?a=1', 'https://web.example/#/reset?a=1&@'],
    ['https://shared.example/app/reset#top', 'https://shared.example/app/reset?@#top'],
    ['myapp://auth/reset', 'myapp://auth/reset?@'],
  ])('%s becomes %s', async (url, expected) => {
    const { link, token } = await resetMail((await app.signUp()).email, url);
    expect(link).toBe(expected.replace('@', `reset_password_token=${token}`));
  });

  test.each([
    '',
    '/reset',
    'https://other.example/',
    'http://web.example/',
    'https://web.example:8443/',
    'https://web.example.other.example/',
    'https://web.example@other.example/',
    'https://user@web.example/',
    'https://web.example\\@other.example/',
    'https://web.example/\nhttps://other.example/',
    'https://shared.example/application',
    'https://shared.example/app/../other',
    'https://shared.example/app/..%2Fother',
    'javascript://web.example/%0Aalert(1)',
    'otherapp://auth/reset',
  ])('%j is refused, and no mail goes out', async (url) => {
    const { email } = await app.signUp();
    expect(await app.guest.problems(SEND_RESET, { email, url })).toEqual(['redirectUrl:URL_NOT_ALLOWED']);
    expect(await app.sql('select 1 from account_tokens where email = $1', [email])).toEqual([]);
  });

  test('a refused confirmUrl creates no account', async () => {
    const email = newEmail();
    const confirmUrl = 'https://other.example/';
    expect(await app.guest.problems(REGISTER, { email, password: PASSWORD, confirmUrl })).toEqual([
      'confirmUrl:URL_NOT_ALLOWED',
    ]);
    await app.signUp(email);
  });
});

describe('lockout', () => {
  const state = async ({ id }) =>
    (
      await app.sql('select failed_attempts, locked_at is not null as locked from users where id = $1', [id])
    )[0];

  test('counts aliases and parallel requests exactly, and mails the owner once', async () => {
    const user = await app.signUp();
    const wrong = `userLogin(email: "${user.email}", password: "wrong") { credentials { uid } }`;
    await Promise.all([
      app.guest.send(`mutation { a: ${wrong} b: ${wrong} }`),
      guess(user.email),
      guess(user.email),
    ]);
    expect(await state(user)).toEqual({ failed_attempts: 4, locked: false });
    await lock(user.email);
    expect(await state(user)).toEqual({ failed_attempts: 5, locked: true });
    await smtp.drained(app);
    expect(smtp.mailsTo(user.email)).toHaveLength(1);
  });

  test('the right password reads as a wrong one, devices stay signed in, and the mailed token unlocks', async () => {
    const user = await app.signUp();
    await lock(user.email);
    expect(await guess(user.email, PASSWORD)).toEqual(await guess(newEmail()));
    expect((await user.data('{ me { lockedAt } }')).me.lockedAt).not.toBeNull();
    const { token } = await smtp.next(user.email, /locked/);
    await app.guest.data(
      `mutation { userUnlockWithToken(unlockToken: "${token}") { authenticatable { id } } }`,
    );
    expect(await state(user)).toEqual({ failed_attempts: 0, locked: false });
    await app.logIn(user.email);
  });

  test('guesses and sign-ins leave no public trace that would tie an email to a name', async () => {
    const user = await app.signUp();
    const seen = () => app.guest.data(`{ user(id: ${user.id}) { updatedAt } }`);
    const before = await seen();
    await app.logIn(user.email);
    await lock(user.email);
    expect(await seen()).toEqual(before);
  });

  test('lapses, and the count starts again', async () => {
    const user = await app.signUp();
    await lock(user.email);
    await app.sql(`update users set locked_at = now() - interval '61 minutes' where id = $1`, [user.id]);
    await guess(user.email);
    expect(await state(user)).toEqual({ failed_attempts: 1, locked: false });
    await app.logIn(user.email);
    expect(await state(user)).toEqual({ failed_attempts: 0, locked: false });
  });
});
