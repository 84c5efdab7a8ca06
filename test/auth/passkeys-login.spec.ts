import { Injectable } from '@nestjs/common';
import { AccountSignedIn, BeforeSignIn, EventBus, forbidden, OnEvent } from 'airside';
import { beforeEach, describe, expect, test } from 'vitest';
import { newEmail, useApp } from '../support/app.js';
import { decorate } from '../support/decorate.js';
import { forMember, WITH_MEMBERS } from '../support/members.js';
import { CONFIRM, LOGIN, PASSWORD, REGISTER, RESEND, RESET, SEND_RESET } from '../support/operations.js';
import { moduleOf } from '../support/own-app.js';
import {
  COMPLETE_LOGIN_WITH_PASSKEY,
  creationOptions,
  enrolPasskey,
  logInWithPasskey,
  PASSKEY_CHALLENGE,
  PASSKEY_LOGIN,
  PASSKEY_REGISTER_BEGIN,
  PASSKEY_REMOVE,
  PASSKEYS,
  REAUTHENTICATE_WITH_PASSKEY,
  requestOptions,
  withResponse,
} from '../support/passkeys.js';
import { queuedToken } from '../support/queued-token.js';
import {
  ageSessions,
  challengeFor,
  COMPLETE_LOGIN,
  REAUTHENTICATE,
  signUpConfirmed,
} from '../support/second-factors.js';
import { SoftwarePasskey } from '../support/software-passkey.js';

let onSignIn;
let heard;
beforeEach(() => {
  onSignIn = undefined;
  heard = [];
});

class Hooks {
  veto(attempt) {
    return onSignIn?.(attempt);
  }

  hear({ method }) {
    heard.push(method);
  }
}
decorate(Hooks, [Injectable()], { veto: [BeforeSignIn()], hear: [OnEvent(AccountSignedIn)] });

// Without SMTP_URL, production leaves mail in the queue.
const app = useApp(
  { NODE_ENV: 'production', AUTH_MAX_ATTEMPTS: '3', DATABASE_POOL_SIZE: '2' },
  { ...WITH_MEMBERS, imports: [...WITH_MEMBERS.imports, moduleOf({ providers: [Hooks] })] },
);

const userWithPasskey = async (saved = {}) =>
  enrolPasskey(await signUpConfirmed(app), new SoftwarePasskey(saved));
const assertionOf = async ({ passkey }, changes = {}) =>
  passkey.get(await requestOptions(app.guest), changes);
const sessionsOf = async ({ email }) =>
  (await app.sql('select from sessions where uid = $1', [email])).length;

/** The reason of the error or of its field, or `ok`. */
async function outcomeOf(operation, variables, client = app.guest) {
  const { errors } = (await client.send(operation, variables)).body;
  if (!errors) return 'ok';
  const { fields, reason } = errors[0].extensions;
  return fields?.[0].reason ?? reason;
}
const logIn = (credential) => outcomeOf(PASSKEY_LOGIN, { credential });

async function lastAuditOf({ id }) {
  const last = `select action, detail from audit_events where kind = 'user' and account_id = $1 order by id desc limit 1`;
  return (await app.sql(last, [id]))[0];
}

describe('a passkey alone', () => {
  test.each(['ES256', 'EdDSA', 'RS256'])('signs in with %s', async (algorithm) => {
    const user = await userWithPasskey({ algorithm });
    const restored = new SoftwarePasskey(JSON.parse(JSON.stringify(user.passkey)));
    const device = await logInWithPasskey(app.guest, restored);
    expect(device.email).toBe(user.email);
    expect((await device.data(PASSKEYS)).passkeys).toMatchObject([{ lastUsedAt: expect.any(String) }]);
    expect(await lastAuditOf(user)).toEqual({ action: 'SIGNED_IN', detail: 'passkey' });
  });

  test('a guest’s options name nobody', async () => {
    expect(JSON.parse(await requestOptions(app.guest))).toMatchObject({
      rpId: 'airside.example',
      userVerification: 'required',
      allowCredentials: [],
    });
  });

  test('an assertion works once, in parallel too, though the passkey has no counter', async () => {
    const user = await userWithPasskey({ counter: null });
    const credential = await assertionOf(user);
    const outcomes = await Promise.all([credential, credential, credential].map(logIn));
    expect(outcomes.sort()).toEqual(['INVALID_CHALLENGE', 'INVALID_CHALLENGE', 'ok']);
    expect(await logIn(credential)).toBe('INVALID_CHALLENGE');
    expect(await outcomeOf(REAUTHENTICATE_WITH_PASSKEY, { credential }, user)).toBe('INVALID_CHALLENGE');
    expect(await logIn(await assertionOf(user))).toBe('ok');
  });

  test('a counter must go up', async () => {
    const user = await userWithPasskey();
    expect(await logIn(await assertionOf(user, { counter: 5 }))).toBe('ok');
    for (const counter of [5, 4, 0])
      expect(await logIn(await assertionOf(user, { counter }))).toBe('PASSKEY_COUNTER_BEHIND');
    expect(await lastAuditOf(user)).toEqual({
      action: 'SIGN_IN_FAILED',
      detail: 'passkey: PASSKEY_COUNTER_BEHIND',
    });

    const twins = await Promise.all([1, 2].map(() => assertionOf(user, { counter: 2 ** 32 - 1 })));
    expect((await Promise.all(twins.map(logIn))).sort()).toEqual(['PASSKEY_COUNTER_BEHIND', 'ok']);
  });

  test('a challenge that has expired, or is for another purpose or account, is refused', async () => {
    const user = await userWithPasskey();
    const expired = await assertionOf(user);
    await app.sql(`update challenges set expires_at = expires_at - interval '5 minutes'`);
    expect(await logIn(expired)).toBe('INVALID_CHALLENGE');

    const others = [
      JSON.parse(await creationOptions(user)).challenge,
      await challengeFor(app, user.email),
      JSON.parse(await requestOptions(await userWithPasskey())).challenge,
      'made\0up',
    ];
    for (const challenge of others)
      expect(await logIn(await assertionOf(user, { clientData: { challenge } }))).toBe('INVALID_CHALLENGE');
  });

  test('a bad credential is refused with its cause and audited, and locks nobody out', async () => {
    const user = await userWithPasskey();
    const options = await requestOptions(app.guest);
    const signed = (changes = {}) => user.passkey.get(options, changes);
    const { id, userHandle } = user.passkey;
    const cases = {
      MALFORMED_CREDENTIAL: [
        'not JSON',
        '{}',
        JSON.stringify({ ...JSON.parse(signed()), id: 'a\0' }),
        withResponse(signed(), { signature: 7 }),
        withResponse(signed(), { clientDataJSON: 'AAAA' }),
        new SoftwarePasskey().create(await creationOptions(user)),
      ],
      TOO_LONG: ['x'.repeat(500_000)],
      UNKNOWN_PASSKEY: [new SoftwarePasskey({ userHandle }).get(options)],
      PASSKEY_WRONG_ORIGIN: [
        signed({ origin: 'https://airside.example.org' }),
        signed({ origin: 'https://blog.airside.example' }),
        signed({ origin: 'http://airside.example' }),
        signed({ clientData: { crossOrigin: true } }),
      ],
      PASSKEY_UNVERIFIED: [signed({ verified: false })],
      PASSKEY_REFUSED: [
        new SoftwarePasskey({ id, userHandle }).get(options),
        withResponse(signed(), { signature: 'AAAA' }),
        withResponse(signed(), { authenticatorData: 'AAAA' }),
        signed({ rpId: 'other.example' }),
        signed({ clientData: { type: 'webauthn.create' } }),
        signed({ userHandle: (await userWithPasskey()).passkey.userHandle }),
        signed({ userHandle: null }),
      ],
    };
    for (const [reason, credentials] of Object.entries(cases)) {
      for (const credential of credentials) {
        expect(await logIn(credential), credential.slice(0, 80)).toBe(reason);
        const audited = await app.sql(`delete from audit_events where detail = $1 returning action`, [
          `passkey: ${reason}`,
        ]);
        expect(audited).toContainEqual({ action: 'SIGN_IN_FAILED' });
      }
    }
    expect(await logIn('\0')).toBe('UNSTORABLE_TEXT');
    expect(await app.sql('select failed_attempts from users where id = $1', [user.id])).toEqual([
      { failed_attempts: 0 },
    ]);
    expect(await logIn(signed())).toBe('ok');
  });

  test('asks the vetoes and tells the listeners, with its method', async () => {
    const user = await userWithPasskey();
    await app.nest.get(EventBus).settled();
    heard = [];
    const asked = [];
    onSignIn = ({ method }) => {
      if (asked.push(method) === 1) throw forbidden();
    };
    expect(await logIn(await assertionOf(user))).toBe('NOT_ALLOWED');
    expect(await sessionsOf(user)).toBe(1);
    expect(await logIn(await assertionOf(user))).toBe('ok');
    await app.nest.get(EventBus).settled();
    expect({ asked, heard }).toEqual({ asked: ['passkey', 'passkey'], heard: ['passkey'] });
  });
});

describe.each([
  ['locked', 'update users set locked_at = now() where id = $1', 'ACCOUNT_LOCKED'],
  ['disabled', `insert into disabled_accounts values ('user', $1, now())`, 'ACCOUNT_DISABLED'],
  [
    'cleared of its factors',
    `delete from passkeys where kind = 'user' and account_id = $1`,
    'UNKNOWN_PASSKEY',
  ],
])('an account that is %s gets no session', (_state, change, reason) => {
  test('after its challenge', async () => {
    const user = await userWithPasskey();
    const alone = await assertionOf(user);
    const challenge = await challengeFor(app, user.email);
    const credential = user.passkey.get(await requestOptions(app.guest, challenge));
    await app.sql(change, [user.id]);
    expect(await logIn(alone)).toBe(reason);
    expect(await outcomeOf(COMPLETE_LOGIN_WITH_PASSKEY, { challenge, credential })).not.toBe('ok');
    expect(await sessionsOf(user)).toBe(1);
  });

  test('while the vetoes run', async () => {
    const user = await userWithPasskey();
    onSignIn = () => app.sql(change, [user.id]);
    expect(await logIn(await assertionOf(user))).toBe('INVALID_CHALLENGE');
    expect(await sessionsOf(user)).toBe(1);
  });
});

describe('as a second factor', () => {
  test('the password gives a challenge, which a passkey answers once and a code never', async () => {
    const user = await userWithPasskey();
    const { challenge, ...error } = await app.guest.error(LOGIN, { email: user.email, password: PASSWORD });
    expect(error).toMatchObject({ reason: 'SECOND_FACTOR_REQUIRED', secondFactors: ['PASSKEY'] });
    expect(await outcomeOf(COMPLETE_LOGIN, { challenge, code: '123456' })).toBe('WRONG_CODE');

    const options = await requestOptions(app.guest, challenge);
    expect(JSON.parse(options).allowCredentials).toMatchObject([{ id: user.passkey.id }]);
    // A security key that is given a list need not send the handle.
    const credential = user.passkey.get(options, { userHandle: null });
    const { login } = await app.guest.data(COMPLETE_LOGIN_WITH_PASSKEY, { challenge, credential });
    expect(await app.guest.bearer(login.credentials.accessToken).isSignedIn()).toBe(true);

    const again = { challenge, credential: await assertionOf(user) };
    expect(await outcomeOf(COMPLETE_LOGIN_WITH_PASSKEY, again)).toBe('INVALID_CHALLENGE');
    expect(await outcomeOf(PASSKEY_CHALLENGE, { challenge })).toBe('INVALID_CHALLENGE');
  });

  test('a passkey’s challenge does not stand in for the password', async () => {
    const user = await userWithPasskey();
    const { challenge } = JSON.parse(await requestOptions(user));
    const credential = await assertionOf(user);
    expect(await outcomeOf(COMPLETE_LOGIN_WITH_PASSKEY, { challenge, credential })).toBe('INVALID_CHALLENGE');
  });

  test('another account’s passkey is a wrong answer, and those count towards the lockout', async () => {
    const user = await userWithPasskey();
    const other = await userWithPasskey();
    for (let count = 0; count < 3; count++) {
      const answer = { challenge: await challengeFor(app, user.email), credential: await assertionOf(other) };
      expect(await outcomeOf(COMPLETE_LOGIN_WITH_PASSKEY, answer)).toBe('UNKNOWN_PASSKEY');
    }
    expect(await outcomeOf(LOGIN, { email: user.email, password: PASSWORD })).toBe('INVALID_CREDENTIALS');
  });

  test('a confirmation link and a reset give no session, and the passkey stays', async () => {
    const { id, email, passkey } = await userWithPasskey();
    await app.sql('update users set confirmed_at = null where id = $1', [id]);
    await app.sql('delete from mail_jobs');
    await app.guest.data(RESEND, { email });
    const { confirm } = await app.guest.data(CONFIRM, {
      token: await queuedToken(app, email),
      password: PASSWORD,
    });
    expect(confirm.credentials).toBeNull();

    await app.guest.data(SEND_RESET, { email });
    const token = await queuedToken(app, email, 'reset_password_token');
    expect(
      (await app.guest.data(RESET, { token, password: 'another long one' })).reset.credentials,
    ).toBeNull();
    expect(await challengeFor(app, email, 'another long one')).toBeTruthy();
    expect((await logInWithPasskey(app.guest, passkey)).email).toBe(email);
  });
});

test('only the caller’s own passkey renews a proof, and the token changes', async () => {
  const user = await userWithPasskey();
  await ageSessions(app, user.id);
  expect(await outcomeOf(REAUTHENTICATE, {}, user)).toBe('PASSKEY_REQUIRED');
  const foreign = await assertionOf(await userWithPasskey());
  expect(await outcomeOf(REAUTHENTICATE_WITH_PASSKEY, { credential: foreign }, user)).toBe('UNKNOWN_PASSKEY');
  expect(await lastAuditOf(user)).toMatchObject({ action: 'REAUTHENTICATION_FAILED' });
  expect(await outcomeOf(PASSKEY_REGISTER_BEGIN, {}, user)).toBe('RECENT_PROOF_REQUIRED');

  const options = await requestOptions(user);
  expect(JSON.parse(options).allowCredentials).toMatchObject([{ id: user.passkey.id }]);
  const { proof } = await user.data(REAUTHENTICATE_WITH_PASSKEY, { credential: user.passkey.get(options) });
  expect(await outcomeOf(PASSKEY_REGISTER_BEGIN, {}, app.guest.bearer(proof.credentials.accessToken))).toBe(
    'ok',
  );
  expect(await user.isSignedIn()).toBe(false);
});

test('another kind of account has passkeys of its own, which are nothing to a user with the same id', async () => {
  const user = await userWithPasskey();
  const email = newEmail();
  await app.sql(`select setval('members_id_seq', $1, false)`, [user.id]);
  const { memberRegister } = await app.guest.data(forMember(REGISTER), { email, password: PASSWORD });
  await app.sql('update members set confirmed_at = now()');
  const member = await enrolPasskey(
    app.guest.bearer(memberRegister.credentials.accessToken),
    undefined,
    forMember,
  );
  expect((await logInWithPasskey(app.guest, member.passkey, forMember)).email).toBe(email);

  const credential = await assertionOf(member);
  expect(await logIn(credential)).toBe('UNKNOWN_PASSKEY');
  expect(await outcomeOf(REAUTHENTICATE_WITH_PASSKEY, { credential }, user)).toBe('UNKNOWN_PASSKEY');
  expect(await outcomeOf(forMember(PASSKEY_LOGIN), { credential })).toBe('INVALID_CHALLENGE');
  expect(await outcomeOf(PASSKEY_REMOVE, { id: member.passkeyId }, user)).toBe('NOT_FOUND');
  expect((await user.data(PASSKEYS)).passkeys).toMatchObject([{ id: user.passkeyId }]);
  expect(JSON.parse(await requestOptions(user, undefined, forMember)).allowCredentials).toEqual([]);
});
