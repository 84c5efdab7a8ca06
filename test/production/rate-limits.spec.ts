import { expect, test } from 'vitest';
import { newEmail, useApp } from '../support/app.js';
import {
  CHANGE_EMAIL,
  CHANGE_PASSWORD,
  CONFIRM,
  LOGIN,
  PASSWORD,
  REGISTER,
  RESEND,
  RESET,
  SEND_RESET,
} from '../support/operations.js';

const limits = [
  'LOGIN_ADDRESS',
  'LOGIN_ACCOUNT',
  'REGISTER_ADDRESS',
  'REGISTER_ACCOUNT',
  'TOKEN_ADDRESS',
  'MAIL_ADDRESS',
  'MAIL_ACCOUNT',
];
const app = useApp({
  RATE_LIMIT: 'on',
  TRUST_PROXY: '1',
  ...Object.fromEntries(limits.map((name) => [`RATE_LIMIT_${name}`, '4/10m'])),
});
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
