import { Injectable, Module } from '@nestjs/common';
import { BeforeRegistration, BeforeSignIn, Database, forbidden, Log, sql } from 'airside';
import { beforeEach, expect, test, vi } from 'vitest';
import { newEmail, useApp } from '../support/app.js';
import { decorate } from '../support/decorate.js';
import { forMember, WITH_MEMBERS } from '../support/members.js';
import { CONFIRM, LOGIN, PASSWORD, REGISTER, REGISTER_USER } from '../support/operations.js';
import { queuedToken } from '../support/queued-token.js';

let onRegistration;
let onSignIn;
beforeEach(() => {
  onRegistration = undefined;
  onSignIn = undefined;
});

class Policy {
  registration(attempt) {
    return onRegistration?.(attempt);
  }

  signIn(attempt) {
    return onSignIn?.(attempt);
  }
}
decorate(Policy, [Injectable()], { registration: [BeforeRegistration()], signIn: [BeforeSignIn()] });
const policies = decorate(class {}, [Module({ providers: [Policy] })]);

const app = useApp(
  { NODE_ENV: 'production', DATABASE_POOL_SIZE: '2' },
  { ...WITH_MEMBERS, imports: [...WITH_MEMBERS.imports, policies] },
);

function refusing(attempts) {
  return (attempt) => {
    attempts.push(attempt);
    throw forbidden();
  };
}

const sessionsOf = async (email) => (await app.sql('select from sessions where uid = $1', [email])).length;

test('a refused registration stores nothing, and reads the same for an address that has an account', async () => {
  const taken = (await app.signUp()).email;
  const attempts = [];
  onRegistration = refusing(attempts);
  const email = newEmail();
  const refusal = await app.guest.error(REGISTER, { email: email.toUpperCase(), password: PASSWORD });
  expect(refusal).toMatchObject({ code: 'FORBIDDEN', reason: 'NOT_ALLOWED' });
  expect(await app.guest.error(REGISTER, { email: taken, password: PASSWORD })).toEqual(refusal);
  expect(await app.guest.error(forMember(REGISTER), { email, password: PASSWORD })).toEqual(refusal);
  const profile = { firstName: 'Ada', lastName: 'King', phone: '+442071234567' };
  const { registerUser } = await app.guest.data(REGISTER_USER, {
    input: { email, password: PASSWORD, ...profile },
  });
  expect(registerUser).toMatchObject({ success: false, errors: [refusal.message] });

  expect(attempts.map(({ kind }) => kind)).toEqual(['user', 'user', 'member', 'user']);
  expect(attempts[0].email).toBe(email);
  expect(attempts[3]).toMatchObject({ profile, visit: { ip: '127.0.0.1' } });
  expect(JSON.stringify(attempts)).not.toContain(PASSWORD);
  const traces = 'select from users where email = $1 union all select from mail_jobs where recipient = $1';
  expect(await app.sql(traces, [email])).toEqual([]);
});

test('no way to a session goes round the sign-in veto', async () => {
  const attempts = [];
  onSignIn = refusing(attempts);
  const { email, credentials } = await app.signUp();
  expect(credentials).toBeNull();
  const confirmed = await app.guest.send(CONFIRM, { token: await queuedToken(app, email) });
  expect(confirmed.body.data.confirm).toEqual({ authenticatable: { email }, credentials: null });
  expect(confirmed.headers['access-token']).toBeUndefined();
  const input = { email, password: PASSWORD };
  expect(await app.guest.error(LOGIN, input)).toMatchObject({ code: 'FORBIDDEN' });
  const SIGN_IN = 'mutation ($input: SignInInput) { signIn(input: $input) { success authenticationToken } }';
  expect((await app.guest.data(SIGN_IN, { input })).signIn).toEqual({
    success: false,
    authenticationToken: null,
  });

  expect(attempts.map(({ method }) => method)).toEqual([
    'registration',
    'confirmation',
    'password',
    'password',
  ]);
  expect(attempts[1].account).toMatchObject({ email, confirmedAt: expect.any(Date) });
  expect(attempts[1].account).not.toHaveProperty('passwordHash');
  expect(await sessionsOf(email)).toBe(0);
  expect(await app.sql('select sign_in_count from users where email = $1', [email])).toEqual([
    { sign_in_count: 0 },
  ]);
});

test('the sign-in veto is not asked without the password, or during a lockout', async () => {
  const { email } = await app.signUp();
  const attempts = [];
  onSignIn = refusing(attempts);
  const unknown = await app.guest.error(LOGIN, { email: newEmail(), password: PASSWORD });
  expect(await app.guest.error(LOGIN, { email, password: 'wrong' })).toEqual(unknown);
  await app.sql('update users set locked_at = now() where email = $1', [email]);
  expect(await app.guest.error(LOGIN, { email, password: PASSWORD })).toEqual(unknown);
  expect(attempts).toEqual([]);
});

test('a veto that answers false refuses, and one that breaks refuses and is logged', async () => {
  const error = vi.spyOn(app.nest.get(Log), 'error').mockImplementation(() => undefined);
  onSignIn = () => Promise.reject(new Error('The directory is down'));
  const { email, credentials } = await app.signUp();
  expect([credentials, error.mock.calls.length]).toEqual([null, 1]);
  const input = { email, password: PASSWORD };
  expect(await app.guest.error(LOGIN, input)).toMatchObject({ reason: 'INTERNAL_ERROR' });
  onSignIn = () => false;
  expect(await app.guest.error(LOGIN, input)).toMatchObject({ reason: 'NOT_ALLOWED' });
  error.mockRestore();
});

test('vetoes can read and lock the account, with more sign-ins at once than connections', async () => {
  const database = app.nest.get(Database);
  const lock = (email) =>
    database.transaction((em) => database.rows(sql`select from users where email = ${email} for update`, em));
  onRegistration = ({ email }) => lock(email);
  onSignIn = ({ account }) => lock(account.email);
  const { email } = await app.signUp();
  await Promise.all(Array.from({ length: 6 }, () => app.logIn(email)));
  expect(await sessionsOf(email)).toBe(7);
});

test('a password that is replaced while the veto runs gives no session', async () => {
  const { email } = await app.signUp();
  onSignIn = () => app.sql('update users set password_hash = null where email = $1', [email]);
  expect(await app.guest.error(LOGIN, { email, password: PASSWORD })).toMatchObject({
    reason: 'INVALID_CREDENTIALS',
  });
  expect(await sessionsOf(email)).toBe(1);
});
