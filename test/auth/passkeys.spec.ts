import { randomBytes, randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { LOGIN, PASSWORD } from '../support/operations.js';
import {
  creationOptions,
  enrolPasskey,
  logInWithPasskey,
  PASSKEY_LOGIN,
  PASSKEY_REGISTER,
  PASSKEY_REGISTER_BEGIN,
  PASSKEY_REMOVE,
  PASSKEY_RENAME,
  PASSKEYS,
  requestOptions,
  withResponse,
} from '../support/passkeys.js';
import { ageSessions, SECOND_FACTORS, signUpConfirmed } from '../support/second-factors.js';
import { useSmtp } from '../support/smtp.js';
import { SoftwarePasskey } from '../support/software-passkey.js';

const smtp = useSmtp();
const app = useApp(() => ({ SMTP_URL: smtp.url, AUTH_SERVICE_NAME: 'Fares', DATABASE_POOL_SIZE: '2' }));

const userWithPasskey = async () => enrolPasskey(await signUpConfirmed(app));
const passkeysOf = async (client) => (await client.data(PASSKEYS)).passkeys;
const auditOf = ({ id }) =>
  app.sql(
    `select action, detail from audit_events where account_id = $1 and action like 'PASSKEY%' order by id`,
    [id],
  );

describe('registering', () => {
  test('asks for a discoverable credential that verifies its user, and no attestation', async () => {
    const user = await signUpConfirmed(app);
    const options = JSON.parse(await creationOptions(user));
    expect(options).toMatchObject({
      rp: { id: 'airside.example', name: 'Fares' },
      user: { name: user.email },
      attestation: 'none',
      authenticatorSelection: { residentKey: 'required', userVerification: 'required' },
      pubKeyCredParams: [{ alg: -8 }, { alg: -7 }, { alg: -257 }],
      excludeCredentials: [],
    });
    expect(Buffer.from(options.challenge, 'base64url')).toHaveLength(32);
    expect(Buffer.from(options.user.id, 'base64url')).toHaveLength(32);
  });

  test('a first passkey is listed, audited and mailed, and signs the other devices out', async () => {
    const user = await signUpConfirmed(app);
    const other = await app.logIn(user.email);
    const credential = new SoftwarePasskey().create(await creationOptions(user));
    const { passkey } = (await user.data(PASSKEY_REGISTER, { credential, name: ' <b>Phone</b> ' })).register;

    expect(await passkeysOf(user)).toEqual([
      { id: passkey.id, name: '<b>Phone</b>', createdAt: expect.any(String), lastUsedAt: null },
    ]);
    expect((await user.data(SECOND_FACTORS)).factors.passkeys).toBe(1);
    expect(await auditOf(user)).toEqual([{ action: 'PASSKEY_ADDED', detail: '<b>Phone</b>' }]);
    expect((await smtp.next(user.email, /passkey was added/)).text).not.toContain('Phone');
    expect(await other.isSignedIn()).toBe(false);
  });

  test('an account has one user handle, also when registrations overlap', async () => {
    const user = await signUpConfirmed(app);
    const begun = [await creationOptions(user), await creationOptions(user)];
    const passkeys = [new SoftwarePasskey(), new SoftwarePasskey()];
    for (const [index, passkey] of passkeys.entries())
      await user.data(PASSKEY_REGISTER, { credential: passkey.create(begun[index]) });

    const next = JSON.parse(await creationOptions(user));
    expect(passkeys.map(({ userHandle }) => userHandle)).toEqual([next.user.id, next.user.id]);
    expect(next.excludeCredentials).toEqual(
      passkeys.map(({ id }) => ({ id, type: 'public-key', transports: ['internal'] })),
    );
    expect((await userWithPasskey()).passkey.userHandle).not.toBe(next.user.id);
  });

  test('an attestation is never read, so its certificates cannot name anything to fetch', async () => {
    const user = await signUpConfirmed(app);
    // The library refuses this statement in any format that it examines.
    const attStmt = { alg: -7, sig: randomBytes(70), x5c: [randomBytes(500)] };
    for (const fmt of ['packed', 'android-key', 'android-safetynet', 'apple', 'tpm', 'fido-u2f']) {
      const passkey = new SoftwarePasskey();
      const credential = passkey.create(await creationOptions(user), { attestation: { fmt, attStmt } });
      await user.data(PASSKEY_REGISTER, { credential });
      expect((await logInWithPasskey(app.guest, passkey)).email).toBe(user.email);
    }
  });

  test('a challenge is for one account, one purpose, one use and five minutes', async () => {
    const user = await userWithPasskey();
    const attempt = (options) =>
      user.send(PASSKEY_REGISTER, { credential: new SoftwarePasskey().create(options) });
    const outcomeOf = async (options) =>
      (await attempt(options)).body.errors?.[0].extensions.reason ?? 'added';

    expect(await outcomeOf(await creationOptions(await signUpConfirmed(app)))).toBe('INVALID_CHALLENGE');
    const options = await creationOptions(user);
    const { challenge } = JSON.parse(await requestOptions(user));
    expect(await outcomeOf(JSON.stringify({ ...JSON.parse(options), challenge }))).toBe('INVALID_CHALLENGE');
    const outcomes = await Promise.all([options, options, options].map(outcomeOf));
    expect(outcomes.sort()).toEqual(['INVALID_CHALLENGE', 'INVALID_CHALLENGE', 'added']);

    const late = await creationOptions(user);
    await app.sql(
      `update challenges set expires_at = expires_at - interval '5 minutes' where account_id = $1`,
      [user.id],
    );
    expect(await outcomeOf(late)).toBe('INVALID_CHALLENGE');
  });

  test('a bad credential is refused with its cause, and stores nothing', async () => {
    const user = await signUpConfirmed(app);
    const options = await creationOptions(user);
    const made = (changes = {}, saved = {}) => new SoftwarePasskey(saved).create(options, changes);
    const attesting = (bytes) => withResponse(made(), { attestationObject: bytes.toString('base64url') });
    const cases = {
      MALFORMED_CREDENTIAL: [
        '',
        'not JSON',
        'null',
        '[]',
        '{"id":"a\\u0000"}',
        '['.repeat(20_000),
        new SoftwarePasskey().get(await requestOptions(app.guest)),
        made({}, { id: randomBytes(1024).toString('base64url') }),
        withResponse(made(), { clientDataJSON: 'bnVsbA' }),
        withResponse(made(), { transports: 'usb' }),
        // In CBOR: a number, lists nested very deeply, and a list that claims four billion items.
        attesting(Buffer.of(1)),
        attesting(Buffer.alloc(20_000, 0x81)),
        attesting(Buffer.from('9affffffff', 'hex')),
      ],
      TOO_LONG: ['x'.repeat(500_000)],
      UNSTORABLE_TEXT: ['\0'],
      PASSKEY_WRONG_ORIGIN: [
        made({ origin: 'https://other.example' }),
        made({ clientData: { crossOrigin: true } }),
      ],
      PASSKEY_UNVERIFIED: [made({ verified: false })],
      PASSKEY_REFUSED: [
        made({ rpId: 'other.example' }),
        made({ clientData: { type: 'webauthn.get' } }),
        made({}, { algorithm: 'ES384' }),
        JSON.stringify({ ...JSON.parse(made()), id: 'AAAA', rawId: 'AAAA' }),
      ],
    };
    for (const [reason, credentials] of Object.entries(cases)) {
      for (const credential of credentials) {
        const problems = await user.problems(PASSKEY_REGISTER, { credential });
        expect(problems, credential.slice(0, 80)).toEqual([`credential:${reason}`]);
      }
    }
    expect(await passkeysOf(user)).toEqual([]);
  });

  test('keeps only the transports that it knows', async () => {
    const user = await signUpConfirmed(app);
    const made = new SoftwarePasskey().create(await creationOptions(user));
    await user.data(PASSKEY_REGISTER, {
      credential: withResponse(made, { transports: ['usb', 'a\0,"}', 'usb'] }),
    });
    expect(JSON.parse(await requestOptions(user)).allowCredentials[0].transports).toEqual(['usb']);
  });

  test('someone else’s credential id cannot be taken over', async () => {
    const owner = await userWithPasskey();
    const other = await signUpConfirmed(app);
    const credential = new SoftwarePasskey({ id: owner.passkey.id }).create(await creationOptions(other));
    expect(await other.problems(PASSKEY_REGISTER, { credential })).toEqual(['credential:TAKEN']);
    expect((await logInWithPasskey(app.guest, owner.passkey)).email).toBe(owner.email);
  });

  test('stops at 20 passkeys, even for a registration that began before', async () => {
    const user = await userWithPasskey();
    await app.sql(
      `insert into passkeys select gen_random_uuid(), kind, account_id, name, credential_id || n, user_handle,
       public_key, counter, transports, created_at from passkeys, generate_series(1, 18) n where account_id = $1`,
      [user.id],
    );
    const credential = new SoftwarePasskey().create(await creationOptions(user));
    await enrolPasskey(user);
    const full = { reason: 'TOO_MANY_PASSKEYS', message: expect.stringContaining('20') };
    expect(await user.error(PASSKEY_REGISTER, { credential })).toMatchObject(full);
    expect(await user.error(PASSKEY_REGISTER_BEGIN)).toMatchObject(full);
  });

  test('needs a confirmed address', async () => {
    const user = await app.signUp();
    expect(await user.error(PASSKEY_REGISTER_BEGIN)).toMatchObject({ reason: 'CONFIRMATION_REQUIRED' });
  });
});

describe('managing', () => {
  test('an old session can neither add nor remove', async () => {
    const user = await userWithPasskey();
    const credential = new SoftwarePasskey().create(await creationOptions(user));
    await ageSessions(app, user.id);
    for (const operation of [PASSKEY_REGISTER_BEGIN, PASSKEY_REGISTER, PASSKEY_REMOVE]) {
      const error = await user.error(operation, { credential, id: user.passkeyId });
      expect(error.reason).toBe('RECENT_PROOF_REQUIRED');
    }
  });

  test('a name is 1 to 100 characters of text', async () => {
    const user = await userWithPasskey();
    const credential = new SoftwarePasskey().create(await creationOptions(user));
    const badNames = { BLANK: ' ', TOO_LONG: 'x'.repeat(101), UNSTORABLE_TEXT: 'a\0' };
    for (const operation of [PASSKEY_REGISTER, PASSKEY_RENAME]) {
      for (const [reason, name] of Object.entries(badNames))
        expect(await user.problems(operation, { credential, id: user.passkeyId, name })).toEqual([
          `name:${reason}`,
        ]);
    }

    const name = '🔑'.repeat(100);
    await user.data(PASSKEY_RENAME, { id: user.passkeyId, name });
    expect(await passkeysOf(user)).toMatchObject([{ name }]);
    expect(await auditOf(user)).toContainEqual({ action: 'PASSKEY_RENAMED', detail: name });
  });

  test('a removed passkey signs in no more, and after the last the password is enough', async () => {
    const user = await userWithPasskey();
    const credential = user.passkey.get(await requestOptions(app.guest));
    expect(await user.data(PASSKEY_REMOVE, { id: user.passkeyId })).toEqual({
      remove: { deletedId: user.passkeyId },
    });

    expect(await app.guest.error(PASSKEY_LOGIN, { credential })).toMatchObject({ reason: 'UNKNOWN_PASSKEY' });
    expect(await auditOf(user)).toContainEqual({ action: 'PASSKEY_REMOVED', detail: 'Laptop' });
    await smtp.next(user.email, /passkey was removed/);
    await app.guest.data(LOGIN, { email: user.email, password: PASSWORD });
  });

  test('someone else’s id, an unknown one and a malformed one are not found, even by an admin', async () => {
    const owner = await userWithPasskey();
    const admin = await signUpConfirmed(app, 'ADMIN');
    for (const id of [owner.passkeyId, randomUUID(), '1', '', `'; --`]) {
      for (const operation of [PASSKEY_RENAME, PASSKEY_REMOVE])
        expect(await admin.error(operation, { id, name: 'Mine' })).toMatchObject({ code: 'NOT_FOUND' });
    }
    expect(await passkeysOf(admin)).toEqual([]);
    expect(await passkeysOf(owner)).toMatchObject([{ name: 'Laptop' }]);
  });
});
