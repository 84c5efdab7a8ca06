import { Injectable } from '@nestjs/common';
import { BeforeSignIn } from 'airside';
import bcrypt from 'bcryptjs';
import { describe, expect, test } from 'vitest';
import { newEmail, startApp, useApp } from '../support/app.js';
import { decorate } from '../support/decorate.js';
import {
  CHANGE_EMAIL,
  CHANGE_PASSWORD,
  CONFIRM,
  LOGIN,
  PASSWORD,
  RESET,
  SEND_RESET,
} from '../support/operations.js';
import { moduleOf } from '../support/own-app.js';
import { queuedToken } from '../support/queued-token.js';
import {
  challengeFor,
  codeOf,
  COMPLETE_LOGIN,
  enrolTotp,
  REAUTHENTICATE,
  signUpConfirmed,
  TOTP_BEGIN,
  wrongCodeOf,
} from '../support/second-factors.js';

const vetoes = new Map();
class Policy {
  signIn({ account }) {
    return vetoes.get(account.email)?.();
  }
}
decorate(Policy, [Injectable()], { signIn: [BeforeSignIn()] });

const SETTINGS = { NODE_ENV: 'production', ENCRYPTION_KEY: 'an encryption key for tests, long enough' };
const app = useApp(
  { ...SETTINGS, AUTH_MAX_ATTEMPTS: '12' },
  { imports: [moduleOf({ providers: [Policy] })] },
);

const enrolled = async (server = app) => enrolTotp(await signUpConfirmed(server));
const sessionCount = async ({ id }) =>
  (await app.sql('select from sessions where account_id = $1', [id])).length;
const refusalOf = async (challenge, code) =>
  (await app.guest.error(COMPLETE_LOGIN, { challenge, code })).reason;
const disable = ({ id }) => app.sql(`insert into disabled_accounts values ('user', $1, now())`, [id]);

async function resetPassword({ email }, password = PASSWORD) {
  await app.guest.data(SEND_RESET, { email });
  return app.guest.send(RESET, { token: await queuedToken(app, email, 'reset_password_token'), password });
}

describe('nothing gets round a factor', () => {
  const GIVEN = '($email: String!, $password: String!)';

  test.each([
    ['userLogin', '/graphql', LOGIN],
    ['userLogin', '/graphql_auth', LOGIN],
    [
      'signIn',
      '/graphql',
      `mutation ${GIVEN} { signIn(email: $email, password: $password) { authenticationToken } }`,
    ],
  ])('%s at %s gives a challenge and no session', async (_name, route, operation) => {
    const user = await enrolled();
    const { body, headers } = await app.guest
      .at(route)
      .send(operation, { email: user.email, password: PASSWORD });
    expect(body.errors[0].extensions).toEqual({
      code: 'UNAUTHENTICATED',
      reason: 'SECOND_FACTOR_REQUIRED',
      challenge: expect.stringMatching(/^[\w-]{43}$/),
      secondFactors: ['TOTP'],
    });
    expect(headers['access-token']).toBeUndefined();
    expect(await sessionCount(user)).toBe(1);
    const wrong = await app.guest.at(route).error(operation, { email: user.email, password: 'wrong' });
    expect(wrong).toEqual({
      message: 'Invalid email or password.',
      code: 'UNAUTHENTICATED',
      reason: 'INVALID_CREDENTIALS',
    });
  });

  test('signIn with input gives the challenge as data', async () => {
    const { email, secret } = await enrolled();
    const { signIn } = await app.guest.data(
      `mutation ${GIVEN} { signIn(input: { email: $email, password: $password }) {
        success errors authenticationToken user { id } challenge secondFactors } }`,
      { email, password: PASSWORD },
    );
    expect(signIn).toMatchObject({
      success: false,
      authenticationToken: null,
      user: null,
      secondFactors: ['TOTP'],
    });
    const { login } = await app.guest.data(COMPLETE_LOGIN, {
      challenge: signIn.challenge,
      code: codeOf(secret, 1),
    });
    expect(login.authenticatable.email).toBe(email);
  });

  test('the error codes of graphql_devise keep the challenge', async () => {
    const devise = await startApp({ ...SETTINGS, ERROR_CODES: 'devise' });
    const { email } = await enrolled(devise);
    expect(await devise.guest.error(LOGIN, { email, password: PASSWORD })).toMatchObject({
      code: 'USER_ERROR',
      reason: 'SECOND_FACTOR_REQUIRED',
      challenge: expect.any(String),
    });
  });

  test('a confirmation link confirms, and gives no session even with the password', async () => {
    const user = await enrolled();
    const email = newEmail();
    await user.data(CHANGE_EMAIL, { email });
    const { body, headers } = await app.guest.send(CONFIRM, {
      token: await queuedToken(app, email),
      password: PASSWORD,
    });
    expect(body.data.confirm).toEqual({ authenticatable: { email }, credentials: null });
    expect(headers['access-token']).toBeUndefined();
    expect(await sessionCount(user)).toBe(1);
  });

  test('a reset gives no session, and the factor stays', async () => {
    const user = await enrolled();
    const { body } = await resetPassword(user, 'a brand new password');
    expect(body.data.reset.credentials).toBeNull();
    expect(await sessionCount(user)).toBe(0);
    expect(await challengeFor(app, user.email, 'a brand new password')).toBeTruthy();
  });

  describe('a link shows the address and no other private field', () => {
    const FIELDS =
      '{ authenticatable { email role authenticationToken sessions { ip } secondFactors { totp } } }';
    const LINKS = {
      async reset(user) {
        await app.guest.data(SEND_RESET, { email: user.email });
        const token = await queuedToken(app, user.email, 'reset_password_token');
        return `userUpdatePasswordWithToken(resetPasswordToken: "${token}", password: "${PASSWORD}", passwordConfirmation: "${PASSWORD}")`;
      },
      async unlock(user) {
        await app.sql('update users set failed_attempts = 11 where id = $1', [user.id]);
        await app.guest.error(LOGIN, { email: user.email, password: 'wrong' });
        return `userUnlockWithToken(unlockToken: "${await queuedToken(app, user.email, 'unlockToken')}")`;
      },
      async confirmation(user) {
        return `userConfirmRegistrationWithToken(confirmationToken: "${await queuedToken(app, user.email)}")`;
      },
    };

    test.each(Object.keys(LINKS))('%s', async (purpose) => {
      const accountFor = async (user) =>
        (await app.guest.data(`mutation { link: ${await LINKS[purpose](user)} ${FIELDS} }`)).link
          .authenticatable;
      const user = await enrolled();
      expect(await accountFor(user)).toEqual({
        email: user.email,
        role: null,
        authenticationToken: null,
        sessions: null,
        secondFactors: null,
      });
      expect(await accountFor(await signUpConfirmed(app))).toMatchObject({ role: 'USER' });
    });
  });

  test('a factor that is added while a sign-in waits for a veto still counts', async () => {
    const user = await signUpConfirmed(app);
    vetoes.set(user.email, () => (vetoes.delete(user.email), enrolTotp(user)));
    expect(await challengeFor(app, user.email)).toBeTruthy();
    expect(await sessionCount(user)).toBe(1);
  });

  test('a veto is asked once the factor is shown, and still refuses', async () => {
    const user = await enrolled();
    vetoes.set(user.email, () => false);
    expect(await refusalOf(await challengeFor(app, user.email), codeOf(user.secret, 1))).toBe('NOT_ALLOWED');
    expect(await sessionCount(user)).toBe(1);
  });
});

describe('a challenge', () => {
  test('survives a wrong code, and works once', async () => {
    const { email, secret, recoveryCodes } = await enrolled();
    const challenge = await challengeFor(app, email);
    expect(await refusalOf(challenge, wrongCodeOf(secret))).toBe('WRONG_CODE');
    const answers = await Promise.all(
      recoveryCodes.slice(0, 3).map((code) => app.guest.send(COMPLETE_LOGIN, { challenge, code })),
    );
    const outcomes = answers.map(({ body }) => body.errors?.[0].extensions.reason ?? 'signed in');
    expect(outcomes.sort()).toEqual(['INVALID_CHALLENGE', 'INVALID_CHALLENGE', 'signed in']);
    const signedIn = answers.find(({ body }) => !body.errors).headers['access-token'];
    const { userSecondFactors } = await app.guest
      .bearer(signedIn)
      .data('{ userSecondFactors { recoveryCodesLeft } }');
    expect(userSecondFactors.recoveryCodesLeft).toBe(9);
  });

  test('is no token for anything else, and no token is a challenge', async () => {
    const user = await enrolled();
    const challenge = await challengeFor(app, user.email);
    expect(await app.guest.bearer(challenge).isSignedIn()).toBe(false);
    for (const operation of [CONFIRM, RESET])
      expect(await app.guest.error(operation, { token: challenge, password: PASSWORD })).toMatchObject({
        reason: 'INVALID_TOKEN',
      });
    await app.guest.data(SEND_RESET, { email: user.email });
    for (const token of [
      user.credentials.accessToken,
      await queuedToken(app, user.email, 'reset_password_token'),
      '',
    ])
      expect(await refusalOf(token, codeOf(user.secret, 1))).toBe('INVALID_CHALLENGE');
  });

  test.each([
    [
      'five minutes',
      ({ id }) =>
        app.sql(`update challenges set expires_at = expires_at - interval '5 min' where account_id = $1`, [
          id,
        ]),
    ],
    ['a reset', resetPassword],
    ['a change of password', (user) => user.data(CHANGE_PASSWORD, { password: 'a brand new password' })],
    ['a lock', ({ id }) => app.sql('update users set locked_at = now() where id = $1', [id])],
    ['disabling', disable],
  ])('gives no session after %s', async (_name, intervene) => {
    const user = await enrolled();
    const challenge = await challengeFor(app, user.email);
    await intervene(user);
    const before = await sessionCount(user);
    expect(await refusalOf(challenge, codeOf(user.secret, 1))).toBe('INVALID_CHALLENGE');
    expect(await sessionCount(user)).toBe(before);
  });

  test('can be completed on another server, after the password’s hash was upgraded', async () => {
    const user = await enrolled();
    await app.sql('update users set password_hash = $2 where id = $1', [
      user.id,
      bcrypt.hashSync(PASSWORD, 4),
    ]);
    const challenge = await challengeFor(app, user.email);
    const [{ password_hash }] = await app.sql('select password_hash from users where id = $1', [user.id]);
    expect(password_hash).toMatch(/^hmac-sha256:/);
    const second = await startApp({ ...SETTINGS, DATABASE_URL: app.environment.DATABASE_URL });
    const { login } = await second.guest.data(COMPLETE_LOGIN, { challenge, code: codeOf(user.secret, 1) });
    expect(await app.guest.bearer(login.credentials.accessToken).isSignedIn()).toBe(true);
  });
});

describe('wrong codes', () => {
  const guess = async (user) => refusalOf(await challengeFor(app, user.email), wrongCodeOf(user.secret));
  const endPause = ({ id }) =>
    app.sql('update totp_factors set blocked_until = now() where account_id = $1', [id]);
  async function guessTenTimes(user) {
    for (let count = 0; count < 10; count++) expect(await guess(user)).toBe('WRONG_CODE');
  }
  async function pauseOf(user) {
    const challenge = await challengeFor(app, user.email);
    const error = await app.guest.error(COMPLETE_LOGIN, { challenge, code: user.recoveryCodes[0] });
    expect(error.code).toBe('RATE_LIMITED');
    return Math.ceil(error.retryAfter / 60);
  }

  test('are counted per account over many challenges; neither the password nor a reset clears the count', async () => {
    const user = await enrolled();
    await guessTenTimes(user);
    expect(await pauseOf(user)).toBe(1);
    const told = await app.sql(`select from mail_jobs where recipient = $1 and subject ~ 'wrong codes'`, [
      user.email,
    ]);
    expect(told).toHaveLength(1);

    await resetPassword(user);
    await endPause(user);
    expect(await guess(user)).toBe('WRONG_CODE');
    expect(await pauseOf(user)).toBe(2);
    await app.sql(
      'update totp_factors set failed_attempts = 5000, blocked_until = null where account_id = $1',
      [user.id],
    );
    await guess(user);
    expect(await pauseOf(user)).toBe(60);
  });

  test('are forgotten after a right one', async () => {
    const user = await enrolled();
    await guessTenTimes(user);
    await endPause(user);
    await app.guest.data(COMPLETE_LOGIN, {
      challenge: await challengeFor(app, user.email),
      code: codeOf(user.secret, 1),
    });
    await guessTenTimes(user);
  });

  test('get ten tries in parallel too, and at reauthentication', async () => {
    const user = await enrolled();
    const code = wrongCodeOf(user.secret);
    const errors = await Promise.all(Array.from({ length: 15 }, () => user.error(REAUTHENTICATE, { code })));
    expect(errors.filter(({ reason }) => reason === 'WRONG_CODE')).toHaveLength(10);
    expect(await pauseOf(user)).toBe(1);
  });

  test('count towards the lockout, with wrong passwords', async () => {
    const user = await enrolled();
    for (let count = 0; count < 6; count++) {
      await app.guest.error(LOGIN, { email: user.email, password: 'wrong' });
      await guess(user);
    }
    expect((await user.data('{ me { lockedAt } }')).me.lockedAt).not.toBeNull();
  });
});

test('completions and changes of factors are rate-limited', async () => {
  const limits = { RATE_LIMIT: 'on', RATE_LIMIT_LOGIN_ADDRESS: '2/1m', RATE_LIMIT_SECURITY_ACCOUNT: '2/1m' };
  const limited = await startApp({ ...SETTINGS, ...limits });
  const user = await enrolled(limited);
  expect(await user.error(TOTP_BEGIN)).toMatchObject({ code: 'RATE_LIMITED' });
  const complete = async () =>
    (await limited.guest.error(COMPLETE_LOGIN, { challenge: 'none', code: '1' })).reason;
  expect([await complete(), await complete(), await complete()]).toEqual([
    'INVALID_CHALLENGE',
    'INVALID_CHALLENGE',
    'RATE_LIMITED',
  ]);
});
