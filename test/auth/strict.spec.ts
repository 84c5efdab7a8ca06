import { describe, expect, test } from 'vitest';
import { BcryptPool } from '#app/auth/passwords/bcrypt-pool.js';
import { newEmail, useApp } from '../support/app.js';
import { airside, serve } from '../support/cli.js';
import {
  CHANGE_PASSWORD,
  CONFIRM,
  LOGIN,
  PASSWORD,
  REGISTER,
  REGISTER_USER,
  RESET,
  SEND_RESET,
} from '../support/operations.js';
import { useSmtp } from '../support/smtp.js';

const smtp = useSmtp();

describe('common passwords', () => {
  const app = useApp(() => ({
    SMTP_URL: smtp.url,
    AUTH_STRICT: 'true',
    PUBLIC_URL: 'https://www.skyfare.example',
  }));
  const lenient = useApp(() => ({ ...app.environment, AUTH_STRICT: 'false' }));
  const COMMON = ['password:COMMON_PASSWORD'];

  test.each([
    'password',
    'Password123',
    '12345678',
    '00000000',
    '12341234',
    '87654321',
    'AbcdEfgh',
    'Airside2026!',
    '#1-SkyFare',
  ])('%s is refused', async (password) => {
    expect(await app.guest.problems(REGISTER, { email: newEmail(), password })).toEqual(COMMON);
  });

  test.each(['an airside seat, please', '4096 1732 8850'])('%s is accepted', async (password) => {
    expect(await (await app.signUp(newEmail(), password)).isSignedIn()).toBe(true);
  });

  test('one that is stored still signs in, but no change, reset or command sets one', async () => {
    const password = 'qwertyuiop';
    const { email } = await lenient.signUp(newEmail(), password);
    const user = await app.logIn(email, password);
    expect(await user.problems(CHANGE_PASSWORD, { currentPassword: password, password })).toEqual(COMMON);
    await app.guest.data(SEND_RESET, { email, url: app.environment.PUBLIC_URL });
    const { token } = await smtp.next(email, /Reset/);
    expect(await app.guest.problems(RESET, { token, password })).toEqual(COMMON);
    const create = ['users', 'create', '--email', newEmail(), '--password-stdin'];
    expect(await airside(create, app.environment, { input: password })).toMatchObject({
      code: 1,
      stderr: 'Password is too easy to guess. Please choose another.\n',
    });
  });
});

describe('registration with required confirmation', () => {
  const app = useApp(() => ({ SMTP_URL: smtp.url, AUTH_STRICT: 'true', AUTH_CONFIRMATION: 'required' }));
  const password = 'a prober’s password';
  const USER = '{ id email fullName phone role confirmedAt signInCount authenticationToken posts { id } }';
  const details = (email, phone) =>
    `{ email: "${email}", password: "${password}", firstName: "A", lastName: "B" ${phone ? `phone: "${phone}"` : ''} }`;

  /** A new address, an unconfirmed one and a confirmed one. */
  async function addresses() {
    const [unconfirmed, confirmed] = [(await app.signUp()).email, (await app.signUp()).email];
    await app.guest.data(CONFIRM, { token: (await smtp.next(confirmed)).token, password: PASSWORD });
    return [newEmail(), unconfirmed, confirmed];
  }

  test.each([
    (
      email,
    ) => `userRegister(email: "${email}", password: "${password}", passwordConfirmation: "${password}") {
      authenticatable ${USER} credentials { uid } }`,
    (email) => `registerUser(input: ${details(email, '555 0100')}) { success errors user ${USER} }`,
    (email) => `registerUser(registrationDetails: ${details(email)}) { success email user ${USER} }`,
  ])('spelling %# answers alike for any address, as does a login after it', async (call) => {
    const { pool } = app.nest.get(BcryptPool);
    const ids = [];
    const observations = [];
    for (const email of await addresses()) {
      const before = pool.completed;
      const { text, headers } = await app.guest.send(`mutation { ${call(email)} }`);
      const [id] = /(?<="id":")\d+/.exec(text);
      ids.push(Number(id));
      observations.push({
        text: text.replaceAll(email, 'EMAIL').replace(id, 'ID'),
        headers: Object.keys(headers),
        login: await app.guest.error(LOGIN, { email, password }),
        hashes: pool.completed - before,
      });
    }
    expect(observations).toEqual(Array(3).fill(observations[0]));
    expect(ids).toEqual([ids[0], ids[0] + 1, ids[0] + 2]);
  });

  test('the owner is told by mail, and keeps the account', async () => {
    const email = (await addresses()).at(-1);
    await app.guest.data(REGISTER, { email, password });
    expect((await smtp.next(email, /already have an account/)).link).toBeUndefined();
    expect(await (await app.logIn(email)).isSignedIn()).toBe(true);
  });

  test('a taken phone or a bad password is refused alike for any address', async () => {
    const emails = await addresses();
    await app.sql(`update users set phone = '555 0199' where email = $1`, [emails[1]]);
    for (const email of emails) {
      const input = { email, password, firstName: 'A', lastName: 'B', phone: '555 0199' };
      expect((await app.guest.data(REGISTER_USER, { input })).registerUser.errors).toEqual([
        'Phone has already been taken.',
      ]);
      expect(await app.guest.problems(REGISTER, { email, password: 'short' })).toEqual([
        'password:TOO_SHORT',
      ]);
    }
  });
});

describe('the warning', () => {
  const app = useApp({ NODE_ENV: 'production' });

  test.each([
    [{}, 1],
    [{ AUTH_STRICT: 'true' }, 0],
    [{ NODE_ENV: 'development' }, 0],
  ])('a server with %j gives it %i times', async (settings, times) => {
    const server = await serve({ ...app.environment, LOG_LEVEL: 'info', ...settings });
    const { stdout } = await server.stop();
    expect(stdout.match(/AUTH_STRICT is off/g) ?? []).toHaveLength(times);
  });

  test('a command does not give it', async () => {
    const { code, stdout, stderr } = await airside(['migrate'], { ...app.environment, LOG_LEVEL: 'info' });
    expect(code).toBe(0);
    expect(stdout + stderr).not.toContain('AUTH_STRICT');
  });
});
