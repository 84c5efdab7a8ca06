import { expect, test } from 'vitest';
import { KeyRotation } from '#app/auth/encryption/key-rotation.js';
import { startApp } from '../support/app.js';
import { airside, scratchFolder } from '../support/cli.js';
import {
  challengeFor,
  codeOf,
  COMPLETE_LOGIN,
  enrolTotp,
  signUpConfirmed,
  TOTP_BEGIN,
} from '../support/second-factors.js';

const OLD_KEY = 'the old encryption key, long enough';
const NEW_KEY = 'the new encryption key, long enough';

async function outcome(app, { email }, code) {
  const { body } = await app.guest.send(COMPLETE_LOGIN, { challenge: await challengeFor(app, email), code });
  return body.errors?.[0].extensions.reason ?? 'signed in';
}

test('production without a key starts, and refuses enrolment with the reason', async () => {
  const app = await startApp({ NODE_ENV: 'production' });
  expect(await (await signUpConfirmed(app)).error(TOTP_BEGIN)).toMatchObject({
    code: 'SERVICE_UNAVAILABLE',
    message: expect.stringContaining('ENCRYPTION_KEY'),
  });
  expect(await app.sql('select from totp_factors')).toEqual([]);
});

test('development generates a key, and keeps it over a restart', async () => {
  const first = await startApp({ NODE_ENV: 'development', DATA_DIR: scratchFolder() });
  const user = await enrolTotp(await signUpConfirmed(first));
  await first.stop();
  expect(await outcome(await startApp(first.environment), user, codeOf(user.secret, 1))).toBe('signed in');
});

test('a key is rotated without anyone enrolling again', async () => {
  const before = await startApp({ ENCRYPTION_KEY: OLD_KEY });
  const [early, late] = [
    await enrolTotp(await signUpConfirmed(before)),
    await enrolTotp(await signUpConfirmed(before)),
  ];
  const during = await startApp({
    ...before.environment,
    ENCRYPTION_KEY: NEW_KEY,
    ENCRYPTION_PREVIOUS_KEY: OLD_KEY,
  });
  const after = await startApp({ ...before.environment, ENCRYPTION_KEY: NEW_KEY });
  expect(await outcome(during, early, codeOf(early.secret, 1))).toBe('signed in');

  // Without its key a secret lets nobody in, and recovery codes still do.
  expect(await outcome(after, late, codeOf(late.secret, 1))).toBe('SECRET_UNREADABLE');
  expect(await outcome(after, late, late.recoveryCodes[0])).toBe('signed in');
  expect(await airside(['encryption', 'rotate'], after.environment)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`secret of user ${late.id}.`),
  });

  expect(await airside(['encryption', 'rotate'], during.environment)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Secrets encrypted anew: 2.'),
  });
  expect(await outcome(after, late, codeOf(late.secret, 1))).toBe('signed in');
});

test('a rotation never moves secrets to the generated key', async () => {
  const app = await startApp({
    NODE_ENV: 'development',
    DATA_DIR: scratchFolder(),
    ENCRYPTION_PREVIOUS_KEY: OLD_KEY,
  });
  await expect(app.nest.get(KeyRotation).run()).rejects.toThrow('Set ENCRYPTION_KEY');
});

test('a secret that is copied to another account opens nothing', async () => {
  const app = await startApp();
  const [thief, victim] = [
    await enrolTotp(await signUpConfirmed(app)),
    await enrolTotp(await signUpConfirmed(app)),
  ];
  await app.sql('update totp_factors set secret = (select secret from totp_factors where account_id = $1)', [
    thief.id,
  ]);
  expect(await outcome(app, victim, codeOf(thief.secret, 1))).toBe('SECRET_UNREADABLE');
});
