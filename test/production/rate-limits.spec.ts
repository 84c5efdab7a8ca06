import { describe, expect, test } from 'vitest';
import { newEmail, useApp } from '../support/app.js';
import {
  CHANGE_EMAIL,
  CHANGE_PASSWORD,
  CONFIRM,
  LOGIN,
  PASSWORD,
  REGISTER,
  REGISTER_USER,
  RESEND,
  RESET,
  SEND_RESET,
  UPDATE_USER,
} from '../support/operations.js';
import { useSmtp } from '../support/smtp.js';

const limits = [
  'LOGIN_ADDRESS',
  'LOGIN_ACCOUNT',
  'REGISTER_ADDRESS',
  'REGISTER_ACCOUNT',
  'TOKEN_ADDRESS',
  'MAIL_ADDRESS',
  'MAIL_ACCOUNT',
  'TAKEN_ADDRESS',
  'TAKEN_ACCOUNT',
];
const smtp = useSmtp();
const app = useApp(() => ({
  SMTP_URL: smtp.url,
  RATE_LIMIT: 'on',
  TRUST_PROXY: '1',
  ...Object.fromEntries(limits.map((name) => [`RATE_LIMIT_${name}`, '4/10m'])),
}));
const second = useApp(() => app.environment);

let addresses = 0;
const from = (ip = `198.51.100.${++addresses}`, client = app.guest) => client.with({ 'x-forwarded-for': ip });

/** Which of the requests, sent one after another, were limited. */
async function limited(requests) {
  const outcomes = [];
  for (const send of requests) outcomes.push((await send()).text.includes('RATE_LIMITED'));
  return outcomes;
}
const FIFTH = [false, false, false, false, true];
const five = (request) => Array.from({ length: 5 }, (_, n) => () => request(n));
const guess = (client, email = newEmail()) => client.send(LOGIN, { email, password: 'wrong' });

test('aliases, batches, spellings, routes and servers count against one limit, which says when to retry', async () => {
  const login = () => `email: "${newEmail()}", password: "wrong"`;
  await from('192.0.2.1').send(
    `mutation { a: userLogin(${login()}) { __typename } b: signIn(${login()}) { __typename } }`,
  );
  const elsewhere = from('192.0.2.1', second.guest);
  const batch = [1, 2].map(() => ({ query: `mutation { signIn(input: { ${login()} }) { success } }` }));
  expect((await elsewhere.http.post('/graphql_auth').set(elsewhere.headers).send(batch)).text).not.toContain(
    'RATE_LIMITED',
  );

  const { code, retryAfter, message } = await from('192.0.2.1').error(batch[0].query);
  expect(code).toBe('RATE_LIMITED');
  expect(retryAfter).toBeGreaterThan(400);
  expect(message).toContain(`${retryAfter} seconds`);
  await app.sql(`update rate_limits set expires_at = now() - interval '1 second'`);
  expect(await limited(five(() => guess(from('192.0.2.1'))))).toEqual(FIFTH);
});

test('parallel requests cannot pass a limit together', async () => {
  const client = from();
  const answers = await Promise.all(Array.from({ length: 12 }, () => guess(client)));
  expect(answers.filter(({ text }) => !text.includes('RATE_LIMITED'))).toHaveLength(4);
});

test('an IPv6 /64 is one address, and so are an IPv4 address and its mapped form', async () => {
  expect(await limited(five((n) => guess(from(`2001:db8:1:1:${n}::1`))))).toEqual(FIFTH);
  expect(await limited([() => guess(from('2001:db8:1:2::1'))])).toEqual([false]);
  expect(await limited(five((n) => guess(from(n % 2 ? '192.0.2.7' : '::ffff:192.0.2.7'))))).toEqual(FIFTH);
});

test('an account is limited from any address, whether or not it exists', async () => {
  const email = newEmail();
  expect(await limited(five((n) => guess(from(), n % 2 ? email : ` ${email.toUpperCase()}`)))).toEqual(FIFTH);
  expect(await limited(five((n) => from().send(n % 2 ? RESEND : SEND_RESET, { email })))).toEqual(FIFTH);
});

test('an email is registered only so often, from any address', async () => {
  const variables = { email: newEmail(), password: PASSWORD };
  expect(await limited(five(() => from().send(REGISTER, variables)))).toEqual(FIFTH);
});

test('registration, token guesses and mail are limited by address', async () => {
  const client = from();
  expect(await limited(five(() => client.send(REGISTER, { email: newEmail(), password: PASSWORD })))).toEqual(
    FIFTH,
  );
  expect(
    await limited(five((n) => client.send(n % 2 ? CONFIRM : RESET, { token: 'guess', password: PASSWORD }))),
  ).toEqual(FIFTH);
  expect(await limited(five(() => client.send(SEND_RESET, { email: newEmail() })))).toEqual(FIFTH);
});

test('a stolen session cannot guess the current password without limit', async () => {
  const user = await app.signUp();
  const variables = { currentPassword: 'wrong', password: PASSWORD, email: newEmail() };
  expect(
    await limited(five((n) => from(undefined, user).send(n % 2 ? CHANGE_EMAIL : CHANGE_PASSWORD, variables))),
  ).toEqual(FIFTH);
});

/** A new user, who leaves the limit of the tests' own address alone. */
async function newUser() {
  const { userRegister } = await from().data(REGISTER, { email: newEmail(), password: PASSWORD });
  const client = app.guest.bearer(userRegister.credentials.accessToken);
  return Object.assign(client, userRegister.authenticatable);
}

test('every spelling of an email counts as one', async () => {
  const spellings = [
    'é@ü.example',
    'e\u0301@ü.example',
    '\u200fé@ü.example',
    'é@xn--tda.example',
    'É@Ü.example',
  ];
  expect(await limited(five((n) => guess(from(), spellings[n])))).toEqual(FIFTH);
  expect(await limited(five((n) => from().send(SEND_RESET, { email: spellings[n] })))).toEqual(FIFTH);
});

test('guesses at a confirmation’s password count as logins', async () => {
  const { email } = await newUser();
  const { token } = await smtp.next(email);
  const attempt = (n) => (n % 2 ? guess(from(), email) : from().send(CONFIRM, { token, password: 'wrong' }));
  expect(await limited(five(attempt))).toEqual(FIFTH);
});

describe('answers of "taken"', () => {
  let phones = 5_550_000;
  const newPhone = () => String(++phones);
  const tryPhone = (client, phone = newPhone()) => client.send(UPDATE_USER, { input: { phone } });

  test('are limited by account, over aliases and batches, whether or not a number is taken', async () => {
    const client = from(undefined, await newUser());
    const update = () => `userUpdate(input: { phone: "${newPhone()}" }) { user { id } }`;
    const batch = [1, 2].map(() => ({ query: `mutation { a: ${update()} b: ${update()} c: ${update()} }` }));
    const { body } = await client.http.post('/graphql').set(client.headers).send(batch);
    expect(body.flatMap(({ data }) => Object.values(data)).filter(Boolean)).toHaveLength(4);
    expect(await limited([() => tryPhone(from(undefined, client))])).toEqual([true]);
  });

  test('are limited by address, over accounts', async () => {
    expect(await limited(five(async () => tryPhone(from('192.0.2.20', await newUser()))))).toEqual(FIFTH);
  });

  test('a change of email counts with a change of phone', async () => {
    const [user, { email }] = [await newUser(), await newUser()];
    const attempt = (n) =>
      n % 2 ? tryPhone(from(undefined, user)) : from(undefined, user).send(CHANGE_EMAIL, { email });
    expect(await limited(five(attempt))).toEqual(FIFTH);
  });

  test('a registration that is refused for its phone counts as a registration', async () => {
    const [client, phone] = [from(), newPhone()];
    await tryPhone(from(undefined, await newUser()), phone);
    const input = () => ({ email: newEmail(), password: PASSWORD, firstName: 'A', lastName: 'B', phone });
    expect(await limited(five(() => client.send(REGISTER_USER, { input: input() })))).toEqual(FIFTH);
  });

  test('saving a profile with its own number does not count, nor does an admin’s work', async () => {
    const [user, admin, phone] = [await newUser(), await newUser(), newPhone()];
    await app.sql(`update users set role = 'ADMIN' where id = $1`, [admin.id]);
    const [asUser, asAdmin] = [from(undefined, user), from(undefined, admin)];
    for (let n = 0; n < 6; n++) await asUser.data(UPDATE_USER, { input: { firstName: `N${n}`, phone } });
    for (let n = 0; n < 6; n++) {
      await asAdmin.data(UPDATE_USER, { input: { id: Number(user.id), phone: newPhone() } });
      await asAdmin.data(`mutation { userCreate(input: { email: "${newEmail()}" }) { user { id } } }`);
    }
    expect(await limited([() => tryPhone(asUser)])).toEqual([false]);
  });
});

test('a client is one address whatever its port, and not its neighbour’s', async () => {
  expect(await limited(five((n) => guess(from(`203.0.113.1:5100${n}`))))).toEqual(FIFTH);
  expect(await limited([() => guess(from('203.0.113.2:51000'))])).toEqual([false]);
});
