import { Injectable, Module } from '@nestjs/common';
import { AccountConfirmed, AccountEmailChanged, OnEvent } from 'airside';
import { beforeAll, describe, expect, test } from 'vitest';
import { newEmail, useApp } from '../support/app.js';
import { decorate } from '../support/decorate.js';
import { CHANGE_EMAIL, CONFIRM, LOGIN, PASSWORD, REGISTER, RESET } from '../support/operations.js';
import { enrolPasskey } from '../support/passkeys.js';
import { queuedToken } from '../support/queued-token.js';
import {
  challengeFor,
  codeOf,
  COMPLETE_LOGIN,
  enrolTotp,
  signUpConfirmed,
} from '../support/second-factors.js';
import { act, auditOf, MUTATIONS, QUEUED, takeMail } from './operations.js';

const OTHER_PASSWORD = 'another long password';

const heard = [];
class Listener {
  hear(event) {
    heard.push(event);
  }
}
decorate(Listener, [Injectable()], { hear: [AccountConfirmed, AccountEmailChanged].map(OnEvent) });
const listening = decorate(class {}, [Module({ providers: [Listener] })]);
const heardOf = ({ id }) => heard.filter(({ account }) => account.id === id);

const app = useApp({ ...QUEUED, AUTH_MAX_ATTEMPTS: '2' }, { imports: [listening] });
const requiring = useApp(() => ({ ...app.environment, AUTH_CONFIRMATION: 'required' }));
let admin;
beforeAll(async () => void (admin = await app.signUpAdmin()));

const reasonOf = async (operation, variables) => (await app.guest.error(operation, variables)).reason;

describe('correcting an address', () => {
  test('voids the links, tells the old address, and asks the new one to confirm', async () => {
    const user = await signUpConfirmed(app);
    const [pending, email] = [newEmail(), newEmail()];
    await user.data(CHANGE_EMAIL, { email: pending });
    await act(admin, 'sendReset', user);
    const reset = await queuedToken(app, user.email, 'reset_password_token');

    const account = await act(admin, 'correctEmail', user, { email: ` ${email.toUpperCase()} ` });
    expect(account).toMatchObject({ email, confirmedAt: null });
    expect(await user.data('{ me { unconfirmedEmail } }')).toEqual({ me: { unconfirmedEmail: null } });
    expect(await reasonOf(RESET, { token: reset, password: OTHER_PASSWORD })).toBe('INVALID_TOKEN');
    expect(await reasonOf(CONFIRM, { token: await queuedToken(app, pending) })).toBe('INVALID_TOKEN');
    expect(await takeMail(app, user.email)).toEqual([
      { subject: 'Your account has a new email address', text: expect.not.stringContaining(email) },
    ]);
    await expect.poll(() => heardOf(user)).toMatchObject([{ previousEmail: user.email, account: { email } }]);

    await app.guest.data(CONFIRM, { token: await queuedToken(app, email), password: PASSWORD });
    expect((await requiring.logIn(email)).id).toBe(user.id);
  });

  test('checks the new one, and leaves the same one confirmed', async () => {
    const user = await signUpConfirmed(app);
    const problemsOf = (email) => admin.problems(MUTATIONS.correctEmail, { id: user.id, email });
    expect(await problemsOf('two@a.example, b@b.example')).toEqual(['email:INVALID_EMAIL']);
    expect(await problemsOf(admin.email.toUpperCase())).toEqual(['email:TAKEN']);
    const { confirmedAt } = await act(admin, 'correctEmail', user, { email: user.email });
    expect(confirmedAt).toEqual(expect.any(String));
  });
});

describe('confirming an address', () => {
  test('lets its owner in, and voids its link', async () => {
    const user = await requiring.signUp();
    expect(await act(admin, 'confirmEmail', user)).toMatchObject({ confirmedAt: expect.any(String) });
    expect(await reasonOf(CONFIRM, { token: await queuedToken(app, user.email) })).toBe('INVALID_TOKEN');
    expect(await (await requiring.logIn(user.email)).isSignedIn()).toBe(true);
    await expect.poll(() => heardOf(user)).toEqual([expect.any(AccountConfirmed)]);
  });

  test('trusts no password when registrations compete', async () => {
    const squatter = await app.signUp();
    const { email } = squatter;
    await takeMail(app, email);
    await requiring.guest.data(REGISTER, { email, password: OTHER_PASSWORD });
    await act(admin, 'confirmEmail', squatter);

    expect(await squatter.isSignedIn()).toBe(false);
    expect(await reasonOf(CONFIRM, { token: await queuedToken(app, email) })).toBe('INVALID_TOKEN');
    expect(await reasonOf(LOGIN, { email, password: PASSWORD })).toBe('INVALID_CREDENTIALS');
    await act(admin, 'sendReset', squatter);
    const token = await queuedToken(app, email, 'reset_password_token');
    await app.guest.data(RESET, { token, password: OTHER_PASSWORD });
    expect(await (await requiring.logIn(email, OTHER_PASSWORD)).isSignedIn()).toBe(true);
  });
});

test('unlocking lifts the lock and the pause after wrong codes', async () => {
  const user = await enrolTotp(await signUpConfirmed(app));
  const { email } = user;
  for (const password of ['one wrong guess', 'two wrong guesses'])
    await app.guest.error(LOGIN, { email, password });
  await app.sql(
    `update totp_factors set failed_attempts = 12, blocked_until = now() + '1 hour' where account_id = $1`,
    [user.id],
  );
  expect(await reasonOf(LOGIN, { email, password: PASSWORD })).toBe('INVALID_CREDENTIALS');

  expect(await act(admin, 'unlock', user)).toMatchObject({ lockedAt: null, secondFactors: { totp: true } });
  const counted = await app.sql('select failed_attempts from totp_factors where account_id = $1', [user.id]);
  expect(counted).toEqual([{ failed_attempts: 0 }]);
  const challenge = await challengeFor(app, email);
  await app.guest.data(COMPLETE_LOGIN, { challenge, code: codeOf(user.secret, 1) });
});

test('a reset that an admin sends changes nothing until it is used, and leaves the factor', async () => {
  const user = await enrolTotp(await signUpConfirmed(app));
  await takeMail(app, user.email);
  await act(admin, 'sendReset', user);
  expect(await user.isSignedIn()).toBe(true);
  const [{ text }] = await takeMail(app, user.email);
  const [, token] = /airside\.example\/reset-password\?reset_password_token=([\w-]+)/.exec(text);
  await app.guest.data(RESET, { token, password: OTHER_PASSWORD });
  expect(await reasonOf(LOGIN, { email: user.email, password: OTHER_PASSWORD })).toBe(
    'SECOND_FACTOR_REQUIRED',
  );
});

test('clearing factors ends sessions and challenges, and tells the owner once', async () => {
  const user = await enrolTotp(await signUpConfirmed(app));
  await enrolPasskey(user);
  const listed = await admin.data(`{ user(id: ${user.id}) { secondFactors { totp passkeys } } }`);
  expect(listed.user.secondFactors).toEqual({ totp: true, passkeys: 1 });
  const challenge = await challengeFor(app, user.email);
  await takeMail(app, user.email);
  expect(await act(admin, 'clearSecondFactors', user)).toMatchObject({
    sessions: [],
    secondFactors: { totp: false },
  });
  expect(await reasonOf(COMPLETE_LOGIN, { challenge, code: user.recoveryCodes[0] })).toBe(
    'INVALID_CHALLENGE',
  );

  const again = await app.logIn(user.email);
  await act(admin, 'clearSecondFactors', user);
  expect(await again.isSignedIn()).toBe(true);
  expect(await takeMail(app, user.email)).toMatchObject([{ subject: 'Your second factors were removed' }]);
  expect(await auditOf(app, user, 'SECOND_FACTORS_CLEARED')).toEqual([{ actor: admin.id, detail: null }]);
});
