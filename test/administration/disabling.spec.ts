import { Injectable, Module } from '@nestjs/common';
import { AccountDisabled, AccountEnabled, OnEvent } from 'airside';
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { newEmail, useApp } from '../support/app.js';
import { decorate } from '../support/decorate.js';
import { holdTable, statementsWaitingForLocks } from '../support/locks.js';
import * as operations from '../support/operations.js';
import { queuedToken } from '../support/queued-token.js';
import {
  challengeFor,
  codeOf,
  COMPLETE_LOGIN,
  enrolTotp,
  signUpConfirmed,
} from '../support/second-factors.js';
import { act, MUTATIONS, QUEUED, takeMail } from './operations.js';

const { CHANGE_EMAIL, CONFIRM, CREATE_POST, LOGIN, PASSWORD, REGISTER, RESEND, RESET, SEND_RESET } =
  operations;

const heard = [];
class Listener {
  hear(event) {
    heard.push(event);
  }
}
decorate(Listener, [Injectable()], { hear: [AccountDisabled, AccountEnabled].map(OnEvent) });
const listening = decorate(class {}, [Module({ providers: [Listener] })]);

const app = useApp({ ...QUEUED, AUTH_MAX_ATTEMPTS: '2' }, { imports: [listening] });
const second = useApp(() => ({ ...app.environment, AUTH_CONFIRMATION: 'required' }));
const waiting = () => statementsWaitingForLocks(app.environment.DATABASE_URL);

describe('disabling', () => {
  let admin;
  beforeAll(async () => void (admin = await app.signUpAdmin()));

  test('holds on the next request to another server, and keeps the posts', async () => {
    const user = await signUpConfirmed(app);
    const elsewhere = second.guest.with(user.headers);
    await elsewhere.data(CREATE_POST, { input: { title: 'Stays', content: 'Text' } });
    expect(await act(admin, 'disable', user)).toMatchObject({ disabledAt: expect.any(String), sessions: [] });

    expect(await elsewhere.isSignedIn()).toBe(false);
    const { email } = user;
    const reasonFor = async (password) => (await second.guest.error(LOGIN, { email, password })).reason;
    expect(await reasonFor(PASSWORD)).toBe('ACCOUNT_DISABLED');
    expect(await reasonFor('a wrong password')).toBe('INVALID_CREDENTIALS');
    expect(await app.guest.data(`{ posts(userId: ${user.id}) { title } }`)).toEqual({
      posts: [{ title: 'Stays' }],
    });
  });

  test('and enabling revive no session, link, challenge or change of address', async () => {
    const user = await enrolTotp(await signUpConfirmed(app));
    const moved = newEmail();
    await user.data(CHANGE_EMAIL, { email: moved });
    await app.guest.data(SEND_RESET, { email: user.email });
    const confirmation = await queuedToken(app, moved);
    const reset = await queuedToken(app, user.email, 'reset_password_token');
    const challenge = await challengeFor(app, user.email);
    const code = codeOf(user.secret, 1);

    for (const operation of ['disable', 'enable']) {
      await act(admin, operation, user);
      expect(await user.isSignedIn()).toBe(false);
      const refusals = [
        await app.guest.error(CONFIRM, { token: confirmation }),
        await app.guest.error(RESET, { token: reset, password: 'another long password' }),
        await app.guest.error(COMPLETE_LOGIN, { challenge, code }),
      ];
      expect(refusals.map(({ reason }) => reason)).toEqual([
        'INVALID_TOKEN',
        'INVALID_TOKEN',
        'INVALID_CHALLENGE',
      ]);
    }
    await app.guest.data(RESEND, { email: moved });
    expect(await takeMail(app, moved)).toEqual([]);
    const { login } = await app.guest.data(COMPLETE_LOGIN, {
      challenge: await challengeFor(app, user.email),
      code,
    });
    expect(login.authenticatable.email).toBe(user.email);
  });

  test('stops every mailed link', async () => {
    const { id, email } = await app.signUp();
    await act(admin, 'disable', { id });
    await takeMail(app, email);
    await Promise.all([app.guest.data(SEND_RESET, { email }), app.guest.data(RESEND, { email })]);
    await second.guest.data(REGISTER, { email, password: 'another long password' });
    for (const password of ['one wrong guess', 'two wrong guesses'])
      await app.guest.error(LOGIN, { email, password });
    expect(await admin.error(MUTATIONS.sendReset, { id })).toMatchObject({ reason: 'MUST_BE_ENABLED' });
    expect(await takeMail(app, email)).toEqual([]);

    const corrected = newEmail();
    const account = await act(admin, 'correctEmail', { id }, { email: corrected });
    expect(account.lockedAt).toEqual(expect.any(String));
    expect(await takeMail(app, corrected)).toEqual([]);
    expect(await app.sql('select from account_tokens where account_id = $1', [id])).toEqual([]);
  });

  test.each(['sign-in', 'disabling'])(
    'leaves no session when it races a sign-in, and the %s is first',
    async (first) => {
      const user = await signUpConfirmed(app);
      const steps = [
        () => second.guest.send(LOGIN, { email: user.email, password: PASSWORD }).then(),
        () => act(admin, 'disable', user),
      ];
      if (first === 'disabling') steps.reverse();
      // Both write here last, so the first keeps the account's row lock while the second arrives.
      const release = await holdTable(app.environment.DATABASE_URL, 'audit_events');
      const running = [];
      for (const step of steps) {
        running.push(step());
        await expect.poll(waiting).toBe(running.length);
      }
      await release();
      await Promise.all(running);
      expect(await app.sql('select from sessions where account_id = $1', [user.id])).toEqual([]);
    },
  );

  test('and enabling are published once each', async () => {
    const user = await app.signUp();
    for (const operation of ['disable', 'disable', 'enable', 'enable']) await act(admin, operation, user);
    const own = () => heard.filter(({ account }) => account.id === user.id);
    await expect
      .poll(() => own().map((event) => event.constructor))
      .toEqual([AccountDisabled, AccountEnabled]);
    expect(own()[0]).toMatchObject({ kind: 'user', visit: { userId: admin.id } });
  });

  test('ending sessions signs out that user alone, who can sign in again', async () => {
    const user = await app.signUp();
    const device = await app.logIn(user.email);
    expect(await act(admin, 'endSessions', user)).toMatchObject({ disabledAt: null, sessions: [] });
    expect([await user.isSignedIn(), await device.isSignedIn(), await admin.isSignedIn()]).toEqual([
      false,
      false,
      true,
    ]);
    expect(await (await app.logIn(user.email)).isSignedIn()).toBe(true);
  });

  test.each(['userDisable', 'userEndSessions'])('%s on oneself ends the document’s rights', async (name) => {
    const leaver = await app.signUpAdmin();
    const { body, headers } = await leaver.send(`mutation {
      first: ${name}(input: { id: ${leaver.id} }) { user { email sessions { client } } }
      then: userEnable(input: { id: ${leaver.id} }) { user { id } }
    }`);
    expect(body.data).toEqual({ first: { user: { email: leaver.email, sessions: [] } }, then: null });
    expect(headers['access-token']).toBeUndefined();
  });
});

describe('the last enabled admin', () => {
  const REMOVALS = {
    disable: ({ id }) => `mutation { userDisable(input: { id: ${id} }) { user { id } } }`,
    demote: ({ id }) => `mutation { userUpdate(input: { id: ${id}, role: USER }) { user { id } } }`,
    delete: ({ id }) =>
      `mutation { userDelete(input: { id: ${id}, currentPassword: "${PASSWORD}" }) { deletedId } }`,
  };
  let one, other;
  beforeEach(async () => {
    await app.sql(`update users set role = 'USER'`);
    [one, other] = [await app.signUpAdmin(), await app.signUpAdmin()];
  });

  test.each(Object.keys(REMOVALS))('is safe from %s, unlike a disabled one', async (removal) => {
    await act(one, 'disable', other);
    expect(await one.error(REMOVALS[removal](one))).toMatchObject({ reason: 'LAST_ADMIN' });
    await one.data(REMOVALS[removal](other));
  });

  test.each([
    ['disable', 'disable'],
    ['disable', 'demote'],
    ['disable', 'delete'],
    ['demote', 'disable'],
    ['delete', 'disable'],
  ])('stays when two admins %s and %s each other on two servers', async (first, then) => {
    const release = await holdTable(app.environment.DATABASE_URL, 'audit_events');
    const winning = one.data(REMOVALS[first](other));
    await expect.poll(waiting).toBe(1);
    const losing = second.guest.with(other.headers).error(REMOVALS[then](one));
    await expect.poll(waiting).toBe(2);
    await release();
    await winning;
    expect(await losing).toMatchObject({ reason: 'LAST_ADMIN' });
    expect(await one.data('{ me { role disabledAt } }')).toEqual({ me: { role: 'ADMIN', disabledAt: null } });
  });
});
