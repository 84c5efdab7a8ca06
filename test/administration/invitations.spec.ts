import { beforeAll, expect, test } from 'vitest';
import { newEmail, startApp, useApp } from '../support/app.js';
import { LOGIN, PASSWORD, RESET } from '../support/operations.js';
import { queuedToken } from '../support/queued-token.js';
import { WITH_EMPLOYEES, WITH_TENANTS } from '../users/employees.js';
import { act, auditOf, INVITE, invite, QUEUED, takeMail } from './operations.js';

const app = useApp({ ...QUEUED, AUTH_INVITE_WITHIN: '50h' }, WITH_EMPLOYEES);
let admin;
beforeAll(async () => void (admin = await app.signUpAdmin()));

const tokenFor = (email) => queuedToken(app, email, 'reset_password_token');
const refusalOf = async (token) => (await app.guest.error(RESET, { token, password: PASSWORD })).reason;

test('the link sets a password, once, and confirms the address', async () => {
  const email = newEmail();
  const user = await invite(admin, { email: ` ${email.toUpperCase()}`, firstName: 'Ada ', lastName: 'King' });
  expect(user).toMatchObject({ email, fullName: 'Ada King', confirmedAt: null, sessions: [] });
  expect(await auditOf(app, user, 'INVITED')).toEqual([{ actor: admin.id, detail: email }]);
  expect(await app.guest.error(LOGIN, { email, password: '' })).toMatchObject({
    reason: 'INVALID_CREDENTIALS',
  });

  const [mail] = await takeMail(app, email);
  expect(mail.subject).toBe('You are invited');
  const [, token] = /https:\/\/airside\.example\/accept-invitation\?reset_password_token=([\w-]+)/.exec(
    mail.text,
  );
  await app.guest.data(RESET, { token, password: PASSWORD });
  expect(await refusalOf(token)).toBe('INVALID_TOKEN');
  const { me } = await (await app.logIn(email)).data('{ me { role confirmedAt } }');
  expect(me).toEqual({ role: 'USER', confirmedAt: expect.any(String) });
});

test('it lasts AUTH_INVITE_WITHIN, is in the admin’s language, and leads only to an allowed page', async () => {
  const email = newEmail();
  const input = { email, redirectUrl: 'https://elsewhere.example/' };
  expect(await admin.problems(INVITE, { input })).toEqual(['redirectUrl:URL_NOT_ALLOWED']);
  await invite(admin.with({ 'accept-language': 'es' }), {
    email,
    redirectUrl: 'https://airside.example/join',
  });
  expect(await takeMail(app, email)).toEqual([
    { subject: 'Tienes una invitación', text: expect.stringContaining('example/join?reset_password_token=') },
  ]);
  const lifetime = `select round(extract(epoch from expires_at - now()) / 3600)::int as hours from account_tokens where email = $1`;
  expect(await app.sql(lifetime, [email])).toEqual([{ hours: 50 }]);
});

test('inviting again voids the old link, and changes only what is given', async () => {
  const email = newEmail();
  const { id } = await invite(admin, { email, firstName: 'Ada', lastName: 'Byron', company: 'Acme' });
  const old = await tokenFor(email);
  expect(await invite(admin, { email, lastName: 'King', seats: 3 })).toMatchObject({
    id,
    fullName: 'Ada King',
  });
  expect(await admin.data(`{ user(id: ${id}) { company seats } }`)).toEqual({
    user: { company: 'Acme', seats: 3 },
  });
  expect(await refusalOf(old)).toBe('INVALID_TOKEN');
  await app.guest.data(RESET, { token: await tokenFor(email), password: PASSWORD });
});

test('parallel invitations make one account, with one link that works', async () => {
  const email = newEmail();
  const users = await Promise.all([1, 2, 3].map(() => invite(admin, { email })));
  expect(new Set(users.map(({ id }) => id)).size).toBe(1);
  expect(await app.sql('select from account_tokens where email = $1', [email])).toHaveLength(1);
});

test('an address is taken once it has a password or has signed in', async () => {
  const { id, email } = await app.signUp();
  expect(await admin.problems(INVITE, { input: { email } })).toEqual(['email:TAKEN']);
  await app.sql('update users set password_hash = null, sign_in_count = 1 where id = $1', [id]);
  expect(await admin.problems(INVITE, { input: { email } })).toEqual(['email:TAKEN']);
});

test('a disabled account is not invited, and its link stays void', async () => {
  const user = await invite(admin, { email: newEmail() });
  const token = await tokenFor(user.email);
  await act(admin, 'disable', user);
  expect(await admin.error(INVITE, { input: { email: user.email } })).toMatchObject({
    reason: 'MUST_BE_ENABLED',
  });
  await act(admin, 'enable', user);
  expect(await refusalOf(token)).toBe('INVALID_TOKEN');
});

test('a mistyped address is corrected, and invited again', async () => {
  const [mistyped, email] = [newEmail(), newEmail()];
  const { id } = await invite(admin, { email: mistyped });
  const strangers = await tokenFor(mistyped);
  await act(admin, 'correctEmail', { id }, { email });
  expect(await refusalOf(strangers)).toBe('INVALID_TOKEN');
  expect(await invite(admin, { email })).toMatchObject({ id });
  expect(await takeMail(app, email)).toMatchObject([{ subject: 'You are invited' }]);
});

test('every problem is named, and nothing is stored or mailed', async () => {
  const input = { email: 'nobody', firstName: 'a'.repeat(101), handle: 'no spaces' };
  expect(await admin.problems(INVITE, { input })).toEqual([
    'email:INVALID_EMAIL',
    'firstName:TOO_LONG',
    'handle:INVALID_VALUE',
  ]);
  await invite(admin, { email: newEmail(), handle: 'ada' });
  const invited = await invite(admin, { email: newEmail() });
  await takeMail(app, invited.email);
  for (const email of [newEmail(), invited.email]) {
    expect(await admin.problems(INVITE, { input: { email, handle: 'ada' } })).toEqual(['handle:TAKEN']);
    expect(await takeMail(app, email)).toEqual([]);
  }
});

test('a required column is needed for a new user only', async () => {
  const tenants = await startApp({}, WITH_TENANTS);
  const email = newEmail();
  await tenants.guest.data(`mutation {
    userRegister(email: "${email}", password: "${PASSWORD}", passwordConfirmation: "${PASSWORD}", login: "root") { __typename }
  }`);
  await tenants.sql(`update users set role = 'ADMIN'`);
  const root = await tenants.logIn(email);
  const input = { email: newEmail() };
  expect(await root.problems(INVITE, { input })).toEqual([expect.stringMatching(/^login:/)]);
  const { id } = await invite(root, { ...input, login: 'ada' });
  expect(await invite(root, input)).toMatchObject({ id });
});
