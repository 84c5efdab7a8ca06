import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { useApp } from '../support/app.js';
import { forMember, WITH_MEMBERS } from '../support/members.js';
import { LOGIN, PASSWORD, REGISTER } from '../support/operations.js';
import {
  ageSessions,
  challengeFor,
  codeOf,
  COMPLETE_LOGIN,
  enrolTotp,
  REAUTHENTICATE,
  SECOND_FACTORS,
  signUpConfirmed,
  TOTP_BEGIN,
  TOTP_CONFIRM,
  wrongCodeOf,
} from '../support/second-factors.js';

// In production and without SMTP_URL, mail stays queued.
const app = useApp(
  {
    NODE_ENV: 'production',
    ENCRYPTION_KEY: 'an encryption key for tests, long enough',
    AUTH_SERVICE_NAME: 'Acme Air',
  },
  WITH_MEMBERS,
);

const REMOVE = 'mutation { userTotpRemove { authenticatable { id } } }';
const REPLACE_CODES = 'mutation { codes: userReplaceRecoveryCodes { recoveryCodes } }';

const enrolled = async () => enrolTotp(await signUpConfirmed(app));
const attempt = async ({ email }, code) =>
  app.guest.send(COMPLETE_LOGIN, { challenge: await challengeFor(app, email), code });
const outcomeOf = ({ body }) => body.errors?.[0].extensions.reason ?? 'signed in';
const outcome = async (user, code) => outcomeOf(await attempt(user, code));
const subjectsFor = async ({ email }) =>
  (await app.sql('select subject from mail_jobs where recipient = $1 order by due_at', [email])).map(
    ({ subject }) => subject,
  );
const actionsOf = async ({ id }) =>
  (
    await app.sql(`select action from audit_events where kind = 'user' and account_id = $1 order by id`, [id])
  ).map(({ action }) => action);

describe('enrolment', () => {
  test('gives a secret and its URI, and changes nothing until a code confirms it', async () => {
    const user = await signUpConfirmed(app);
    expect(await user.error(TOTP_CONFIRM, { code: '123456' })).toMatchObject({ reason: 'TOTP_NOT_BEGUN' });
    const { secret, uri } = (await user.data(TOTP_BEGIN)).begin;
    expect(secret).toMatch(/^[A-Z2-7]{32}$/);
    const url = new URL(uri);
    expect(decodeURIComponent(url.pathname)).toBe(`/Acme Air:${user.email}`);
    expect(Object.fromEntries(url.searchParams)).toMatchObject({ secret, issuer: 'Acme Air', period: '30' });

    expect(await user.problems(TOTP_CONFIRM, { code: wrongCodeOf(secret) })).toEqual(['code:WRONG_CODE']);
    const otherDevice = await app.logIn(user.email);
    expect(await otherDevice.isSignedIn()).toBe(true);

    const { recoveryCodes } = (await user.data(TOTP_CONFIRM, { code: codeOf(secret) })).confirm;
    expect(new Set(recoveryCodes).size).toBe(10);
    expect((await user.data(SECOND_FACTORS)).factors).toEqual({
      totp: true,
      recoveryCodesLeft: 10,
      passkeys: 0,
      required: false,
    });
    expect(await otherDevice.isSignedIn()).toBe(false);
    expect(await subjectsFor(user)).toContain('An authenticator app was set up');
    expect(await actionsOf(user)).toContain('TOTP_ENABLED');
  });

  test('stores neither the secret nor a recovery code nor a challenge in readable form', async () => {
    const user = await enrolled();
    const challenge = await challengeFor(app, user.email);
    const tables = ['totp_factors', 'challenges', 'mail_jobs', 'audit_events'];
    const stored = JSON.stringify(
      await Promise.all(tables.map((table) => app.sql(`select * from ${table}`))),
    );
    const [code] = user.recoveryCodes;
    // 24 characters of base32 are 120 bits.
    expect(code).toMatch(/^([a-z2-7]{4}-){5}[a-z2-7]{4}$/);
    for (const value of [user.secret, challenge, code, code.replaceAll('-', '')])
      expect(stored).not.toContain(value);
  });

  test('a new app takes over only once it is confirmed', async () => {
    const user = await enrolled();
    const { secret } = (await user.data(TOTP_BEGIN)).begin;
    expect(await outcome(user, codeOf(secret))).toBe('WRONG_CODE');
    expect(await outcome(user, codeOf(user.secret, 1))).toBe('signed in');
    await user.data(TOTP_CONFIRM, { code: codeOf(secret) });
    expect(await outcome(user, user.recoveryCodes[0])).toBe('WRONG_CODE');
    expect(await outcome(user, codeOf(secret, 1))).toBe('signed in');
  });

  test('after a removal the password is enough, and the owner is told in their language', async () => {
    const user = await enrolled();
    await user.with({ 'accept-language': 'es' }).data(REMOVE);
    expect(await (await app.logIn(user.email)).isSignedIn()).toBe(true);
    expect(await subjectsFor(user)).toContain('Se ha quitado tu aplicación de autenticación');
    for (const operation of [REMOVE, REPLACE_CODES])
      expect(await user.error(operation)).toMatchObject({ reason: 'TOTP_NOT_ENABLED' });
  });

  test('is refused to an unconfirmed account', async () => {
    const user = await app.signUp();
    expect(await user.error(TOTP_BEGIN)).toMatchObject({
      code: 'FORBIDDEN',
      reason: 'CONFIRMATION_REQUIRED',
    });
  });

  test('goes with a deleted account', async () => {
    const user = await enrolled();
    await challengeFor(app, user.email);
    await user.data(`mutation { userDelete(input: { currentPassword: "${PASSWORD}" }) { deletedId } }`);
    for (const table of ['totp_factors', 'challenges'])
      expect(
        await app.sql(`select from ${table} where kind = 'user' and account_id = $1`, [user.id]),
      ).toEqual([]);
  });

  test('works for another kind of account, whose challenge is nothing to a user', async () => {
    const login = { email: 'member@example.com', password: PASSWORD };
    const { memberRegister } = await app.guest.data(forMember(REGISTER), login);
    await app.sql('update members set confirmed_at = now()');
    const { secret } = await enrolTotp(app.guest.bearer(memberRegister.credentials.accessToken), forMember);
    const { challenge } = await app.guest.error(forMember(LOGIN), login);
    const answer = { challenge, code: codeOf(secret, 1) };
    expect(await app.guest.error(COMPLETE_LOGIN, answer)).toMatchObject({ reason: 'INVALID_CHALLENGE' });
    expect((await app.guest.data(forMember(COMPLETE_LOGIN), answer)).login.authenticatable.email).toBe(
      login.email,
    );
  });
});

describe('a code', () => {
  test('signs in, also as an app shows it, and the sign-in counts only then', async () => {
    const user = await enrolled();
    const signIns = async () => (await user.data('{ me { signInCount } }')).me.signInCount;
    const challenge = await challengeFor(app, user.email);
    expect(await signIns()).toBe(0);
    const code = ` ${codeOf(user.secret, 1).replace(/.../, '$& ')}\n`;
    const { body, headers } = await app.guest.send(COMPLETE_LOGIN, { challenge, code });
    expect(headers['access-token']).toBe(body.data.login.credentials.accessToken);
    expect(await app.guest.bearer(headers['access-token']).isSignedIn()).toBe(true);
    expect(await signIns()).toBe(1);
    expect((await actionsOf(user)).slice(-2)).toEqual(['SECOND_FACTOR_REQUESTED', 'SIGNED_IN']);
  });

  test('works once, and so does none from before it', async () => {
    const user = await enrolled();
    expect(await outcome(user, user.usedCode)).toBe('WRONG_CODE');
    const now = Date.now();
    expect(await outcome(user, codeOf(user.secret, 1, now))).toBe('signed in');
    for (const steps of [1, 0, -1])
      expect(await outcome(user, codeOf(user.secret, steps, now))).toBe('WRONG_CODE');
  });

  test('is refused outside the window of one step either way', async () => {
    const user = await enrolled();
    await app.sql('update totp_factors set last_step = 0 where account_id = $1', [user.id]);
    // The clock stands still, so that no step ends between a code and its check.
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() });
    onTestFinished(() => void vi.useRealTimers());
    for (const steps of [-2, 2]) expect(await outcome(user, codeOf(user.secret, steps))).toBe('WRONG_CODE');
    for (const steps of [-1, 0, 1]) expect(await outcome(user, codeOf(user.secret, steps))).toBe('signed in');
  });

  test.each(['code', 'recovery code'])('works once when the same %s is sent in parallel', async (type) => {
    const user = await enrolled();
    const code = type === 'code' ? codeOf(user.secret, 1) : user.recoveryCodes[0];
    const challenges = await Promise.all([1, 2, 3, 4].map(() => challengeFor(app, user.email)));
    const answers = await Promise.all(
      challenges.map((challenge) => app.guest.send(COMPLETE_LOGIN, { challenge, code })),
    );
    expect(answers.map(outcomeOf).sort()).toEqual(['WRONG_CODE', 'WRONG_CODE', 'WRONG_CODE', 'signed in']);
  });

  test('of another account, or of no shape, is wrong', async () => {
    const [user, other] = [await enrolled(), await enrolled()];
    for (const code of [
      codeOf(other.secret, 1),
      other.recoveryCodes[0],
      '',
      '1234567',
      '٠١٢٣٤٥',
      'x'.repeat(50_000),
    ])
      expect(await outcome(user, code)).toBe('WRONG_CODE');
  });
});

test('a recovery code works once in any case and layout, tells the owner, and is voided by new ones', async () => {
  const user = await enrolled();
  const [first, second] = user.recoveryCodes;
  expect(await outcome(user, first.toUpperCase().replaceAll('-', ' '))).toBe('signed in');
  expect(await outcome(user, first)).toBe('WRONG_CODE');
  expect((await user.data(SECOND_FACTORS)).factors.recoveryCodesLeft).toBe(9);

  const { recoveryCodes } = (await user.data(REPLACE_CODES)).codes;
  expect(await outcome(user, second)).toBe('WRONG_CODE');
  expect(await outcome(user, recoveryCodes[0])).toBe('signed in');
  expect(await subjectsFor(user)).toEqual(
    expect.arrayContaining(['A recovery code was used', 'You have new recovery codes']),
  );
});

describe('recent proof', () => {
  test('is needed for every change of a factor, and a refreshed token is none', async () => {
    const user = await enrolled();
    await ageSessions(app, user.id);
    const { refresh } = await user.data(
      'mutation { refresh: userRefreshSession { credentials { accessToken } } }',
    );
    const old = app.guest.bearer(refresh.credentials.accessToken);
    for (const operation of [TOTP_BEGIN, TOTP_CONFIRM, REMOVE, REPLACE_CODES]) {
      const error = await old.error(operation, { code: '123456' });
      expect(error).toMatchObject({ code: 'FORBIDDEN', reason: 'RECENT_PROOF_REQUIRED' });
    }
  });

  test('takes the password, counts for that session alone, and replaces its token', async () => {
    const user = await signUpConfirmed(app);
    const other = await app.logIn(user.email);
    await ageSessions(app, user.id);
    expect(await user.problems(REAUTHENTICATE, { password: 'wrong' })).toEqual([
      'currentPassword:WRONG_PASSWORD',
    ]);
    const renewed = app.guest.bearer((await user.data(REAUTHENTICATE)).proof.credentials.accessToken);
    expect((await renewed.data(TOTP_BEGIN)).begin.secret).toBeTruthy();
    expect(await other.error(TOTP_BEGIN)).toMatchObject({ reason: 'RECENT_PROOF_REQUIRED' });
    expect(await user.isSignedIn()).toBe(false);
  });

  test('takes the code as well, where there is one', async () => {
    const user = await enrolled();
    await ageSessions(app, user.id);
    expect(await user.problems(REAUTHENTICATE)).toEqual(['code:REQUIRED']);
    expect(await user.error(REAUTHENTICATE, { code: user.usedCode })).toMatchObject({
      code: 'BAD_USER_INPUT',
      reason: 'WRONG_CODE',
    });
    expect(await user.error(REMOVE)).toMatchObject({ reason: 'RECENT_PROOF_REQUIRED' });
    const { proof } = await user.data(REAUTHENTICATE, { code: codeOf(user.secret, 1) });
    await app.guest.bearer(proof.credentials.accessToken).data(REMOVE);
    expect((await actionsOf(user)).slice(-3)).toEqual([
      'REAUTHENTICATION_FAILED',
      'REAUTHENTICATED',
      'TOTP_REMOVED',
    ]);
  });
});
