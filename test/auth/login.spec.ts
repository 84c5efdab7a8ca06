import { describe, expect, test } from 'vitest';
import { BcryptPool } from '#app/auth/passwords/bcrypt-pool.js';
import { newEmail, useApp } from '../support/app.js';
import { LOGIN, LOGOUT, PASSWORD, REGISTER, REGISTER_USER } from '../support/operations.js';

const app = useApp();

const profile = (more) => ({ email: newEmail(), password: PASSWORD, firstName: 'A', lastName: 'B', ...more });

describe('registration', () => {
  test('trims an email and ignores its case', async () => {
    const user = await app.signUp('  Mixed.Case@Example.COM ');
    expect(user.email).toBe('mixed.case@example.com');
    expect((await app.logIn(' MIXED.case@example.com')).id).toBe(user.id);
    expect(
      await app.guest.problems(REGISTER, { email: 'MIXED.CASE@example.com', password: PASSWORD }),
    ).toEqual(['email:TAKEN']);
  });

  test('reports every problem at once', async () => {
    const query =
      'mutation { userRegister(email: "nobody", password: "short", passwordConfirmation: "x") { credentials { uid } } }';
    expect(await app.guest.problems(query)).toEqual([
      'passwordConfirmation:PASSWORD_MISMATCH',
      'password:TOO_SHORT',
      'email:INVALID_EMAIL',
    ]);
  });

  test.each([
    ['x'.repeat(7), 'TOO_SHORT'],
    ['🛫'.repeat(7), 'TOO_SHORT'],
    ['x'.repeat(129), 'TOO_LONG'],
    [' '.repeat(10), 'BLANK'],
    ['with a \0 inside', 'UNSTORABLE_TEXT'],
  ])('refuses the password %j', async (password, reason) => {
    expect(await app.guest.problems(REGISTER, { email: newEmail(), password })).toEqual([
      `password:${reason}`,
    ]);
  });

  test.each([
    'a@b',
    'a b@example.com',
    'a@example.com\nBcc: b@example.com',
    'a,b@example.com',
    '<a>@example.com',
  ])('refuses the email %j', async (email) => {
    expect(await app.guest.problems(REGISTER, { email, password: PASSWORD })).toEqual([
      'email:INVALID_EMAIL',
    ]);
  });

  test('lets one of several concurrent sign-ups have an email', async () => {
    const variables = { email: newEmail(), password: PASSWORD };
    const answers = await Promise.all(Array.from({ length: 8 }, () => app.guest.send(REGISTER, variables)));
    const outcomes = answers.map(({ body }) => body.errors?.[0].extensions.fields[0].reason ?? 'ok');
    expect(outcomes.sort()).toEqual([...Array(7).fill('TAKEN'), 'ok']);
  });

  test('lets one of several concurrent sign-ups have a phone, however it is punctuated', async () => {
    const phones = ['+1 555 010 0001', '+1 (555) 010-0001', '+15550100001', '1.555.010.0001'];
    const answers = await Promise.all(
      phones.map((phone) => app.guest.data(REGISTER_USER, { input: profile({ phone }) })),
    );
    expect(answers.flatMap(({ registerUser }) => registerUser.errors)).toEqual(
      Array(3).fill('Phone has already been taken.'),
    );
  });
});

describe('login', () => {
  test('never cuts a password', async () => {
    const start = '🛫'.repeat(127);
    const user = await app.signUp(newEmail(), `${start}a`);
    expect((await app.guest.error(LOGIN, { email: user.email, password: `${start}b` })).reason).toBe(
      'INVALID_CREDENTIALS',
    );
    expect((await app.logIn(user.email, `${start}a`)).id).toBe(user.id);
  });

  test('gives an unknown email and a wrong password the same answer, for the same hashing', async () => {
    const { email } = await app.signUp();
    const { pool } = app.nest.get(BcryptPool);
    const attempt = async (address) => {
      const before = pool.completed;
      const { body, status } = await app.guest.send(LOGIN, { email: address, password: 'not the password' });
      return { body, status, hashes: pool.completed - before };
    };
    const known = await attempt(email);
    expect(known).toMatchObject({ status: 200, hashes: 1 });
    expect(await attempt(newEmail())).toEqual(known);
  });

  test('a logout ends that token at once, and leaves other devices alone', async () => {
    const laptop = await app.signUp();
    const phone = await app.logIn(laptop.email);
    const { body, headers } = await laptop.send(LOGOUT);
    expect(body.data.userLogout.authenticatable.email).toBe(laptop.email);
    expect(headers['access-token']).toBeUndefined();
    expect([await laptop.isSignedIn(), await phone.isSignedIn()]).toEqual([false, true]);
    expect((await laptop.error(LOGOUT)).reason).toBe('NOT_SIGNED_IN');
  });

  test('within one document, a mutation runs after a login and not after a logout', async () => {
    const { email } = await app.signUp();
    const post = 'postCreate(input: { title: "T", content: "C" }) { post { title } }';
    const { body } = await app.guest.send(`mutation {
      userLogin(email: "${email}", password: "${PASSWORD}") { credentials { uid } }
      first: ${post} userLogout { authenticatable { id } } second: ${post}
    }`);
    expect(body.data).toMatchObject({ first: { post: { title: 'T' } }, second: null });
  });
});

describe('the bearer spellings', () => {
  test('with `input`, a failure is data; with flat arguments, an error', async () => {
    const asData = await app.guest.data(
      'mutation { signIn(input: { email: "a@example.com", password: "x" }) { success errors } }',
    );
    expect(asData.signIn).toEqual({ success: false, errors: ['Invalid email or password.'] });
    const flat = await app.guest.error(
      'mutation { signIn(email: "a@example.com", password: "x") { success } }',
    );
    expect(flat.reason).toBe('INVALID_CREDENTIALS');
    const { signOut } = await app.guest.data('mutation { signOut(input: {}) { success errors } }');
    expect(signOut).toEqual({ success: false, errors: ['You are not signed in.'] });
  });

  test.each([
    ['signIn(input: { email: "a", password: "b" }, email: "a")', 'email:NOT_WITH'],
    ['signIn(email: "a")', 'password:REQUIRED'],
    ['registerUser', 'input:REQUIRED'],
  ])('%s is not one whole spelling', async (call, problem) => {
    expect(await app.guest.problems(`mutation { ${call} { success } }`)).toEqual([problem]);
  });

  test('registering gives a working token', async () => {
    const { registerUser } = await app.guest.data(REGISTER_USER, { input: profile({ phone: ' ' }) });
    expect(registerUser.user.phone).toBeNull();
    expect(await app.guest.bearer(registerUser.user.authenticationToken).isSignedIn()).toBe(true);
  });
});
