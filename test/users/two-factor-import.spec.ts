import bcrypt from 'bcryptjs';
import { createCipheriv, pbkdf2Sync, randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Database } from '#app/platform/database/database.js';
import { TableImport } from '#app/platform/files/rails/table-import.js';
import { DeviseUsersTable } from '#app/users/devise/devise-users.table.js';
import { startApp, useApp } from '../support/app.js';
import { scratchFolder } from '../support/cli.js';
import { PASSWORD } from '../support/operations.js';
import {
  challengeFor,
  codeOf,
  COMPLETE_LOGIN,
  SECOND_FACTORS,
  TOTP_BEGIN,
} from '../support/second-factors.js';

const KEYS = {
  DEVISE_PEPPER: 'pepper',
  DEVISE_OTP_SECRET_ENCRYPTION_KEY: 'the key of version 4',
  ACTIVE_RECORD_ENCRYPTION_PRIMARY_KEY: 'earlier primary, primary',
  ACTIVE_RECORD_ENCRYPTION_DETERMINISTIC_KEY: 'deterministic',
  ACTIVE_RECORD_ENCRYPTION_KEY_DERIVATION_SALT: 'salt',
  ENCRYPTION_KEY: 'an encryption key for tests, long enough',
};
const app = useApp(KEYS);

const SECRET = 'MFRGGZDFMZTWQ2LKNNWG23TP';
const STALE_SECRET = 'NBSWY3DPEB3W64TMMQQGC3TE';
const hash = (text) => bcrypt.hashSync(`${text}pepper`, 4).replace('$2b$', '$2a$');
const base64 = (bytes) => bytes.toString('base64');

function seal(text, key) {
  const iv = randomBytes(12);
  const cipher = createCipheriv('aes-256-gcm', key, iv);
  return { iv, ciphertext: Buffer.concat([cipher.update(text), cipher.final()]), tag: cipher.getAuthTag() };
}

function version4(secret, { password = KEYS.DEVISE_OTP_SECRET_ENCRYPTION_KEY, literalSalt = '' } = {}) {
  const salt = randomBytes(16);
  const { iv, ciphertext, tag } = seal(secret, pbkdf2Sync(password, literalSalt || salt, 2000, 32, 'sha1'));
  return {
    encrypted_otp_secret: `${base64(Buffer.concat([ciphertext, tag]))}\n`,
    encrypted_otp_secret_iv: `${base64(iv)}\n`,
    encrypted_otp_secret_salt: literalSalt || `_${base64(salt)}\n`,
  };
}

function version6(secret, password = 'primary', digest = 'sha256') {
  const { iv, ciphertext, tag } = seal(secret, pbkdf2Sync(password, 'salt', 65_536, 32, digest));
  return { otp_secret: JSON.stringify({ p: base64(ciphertext), h: { iv: base64(iv), at: base64(tag) } }) };
}

let lastId = 100;
function user(columns) {
  lastId += 1;
  const email = `rails${lastId}@example.com`;
  return { id: lastId, email, encrypted_password: hash(PASSWORD), otp_required_for_login: 't', ...columns };
}

function csv(rows) {
  const cell = (value) => (value == null ? '' : `"${String(value).replaceAll('"', '""')}"`);
  return [Object.keys(rows[0]), ...rows.map((row) => Object.values(row).map(cell))].join('\n');
}

async function load(rows, { into = app, format = csv } = {}) {
  const path = join(scratchFolder(), 'users');
  writeFileSync(path, format(rows));
  const said = [];
  const options = { say: (line) => said.push(line) };
  const counts = await new TableImport(into.nest.get(Database), into.nest.get(DeviseUsersTable), options).run(
    path,
  );
  return { ...counts, said };
}

async function signInWith({ email }, code) {
  const { body } = await app.guest.send(COMPLETE_LOGIN, { challenge: await challengeFor(app, email), code });
  return body.errors?.[0].extensions.reason ?? app.guest.bearer(body.data.login.credentials.accessToken);
}

const isStored = async ({ id }, into = app) =>
  (await into.sql('select from users where id = $1', [id])).length > 0;

test.each([
  ['version 4', () => version4(SECRET)],
  ['version 4 with a literal salt', () => version4(SECRET, { literalSalt: '0123456789abcdef' })],
  ['version 4 in lower case', () => version4(SECRET.toLowerCase())],
  ['version 6', () => version6(SECRET)],
  ['an earlier primary key with SHA-1', () => version6(SECRET, 'earlier primary', 'sha1')],
  ['the deterministic key', () => version6(SECRET, 'deterministic')],
  ['both forms, of which the newer counts', () => ({ ...version4(STALE_SECRET), ...version6(SECRET) })],
  ['an upgraded table with only the older form', () => ({ ...version4(SECRET), otp_secret: null })],
  ['a secret that was exported decrypted', () => ({ otp_secret: SECRET })],
])('the same app goes on working after an import of %s', async (_name, columns) => {
  const rows = [user(columns()), user({ ...columns(), otp_required_for_login: true })];
  expect(await load([rows[0]])).toMatchObject({ imported: 1, said: [] });
  expect(await load([rows[1]], { format: JSON.stringify })).toMatchObject({ imported: 1, said: [] });
  for (const row of rows) expect(await (await signInWith(row, codeOf(SECRET))).isSignedIn()).toBe(true);
  expect(JSON.stringify(await app.sql('select * from totp_factors'))).not.toContain(SECRET);
});

test.each([
  ['a PostgreSQL array', (hashes) => `{${hashes.join(',')}}`],
  ['YAML', (hashes) => `---\n${hashes.map((item) => `- "${item}"\n`).join('')}`],
  ['JSON', JSON.stringify],
])('backup codes in %s each work once', async (_name, listOf) => {
  const codes = ['00ff00ff00ff00aa', '1234567890123456'];
  const row = user({ otp_secret: SECRET, otp_backup_codes: listOf(codes.map(hash)) });
  await load([row]);
  const client = await signInWith(row, codes[1]);
  expect((await client.data(SECOND_FACTORS)).factors).toMatchObject({ totp: true, recoveryCodesLeft: 1 });
  expect(await signInWith(row, codes[1])).toBe('WRONG_CODE');
  expect(await (await signInWith(row, codes[0].toUpperCase())).isSignedIn()).toBe(true);
});

test('the code that Rails saw last stays used, and a step in the far future shuts nobody out for long', async () => {
  const now = Date.now();
  const step = Math.floor(now / 30_000);
  const rows = [step, step + 1_000_000].map((consumed_timestep) =>
    user({ otp_secret: SECRET, consumed_timestep }),
  );
  await load(rows);
  expect(await signInWith(rows[0], codeOf(SECRET, 0, now))).toBe('WRONG_CODE');
  expect(await (await signInWith(rows[0], codeOf(SECRET, 1, now))).isSignedIn()).toBe(true);
  const [{ last_step }] = await app.sql('select last_step from totp_factors where account_id = $1', [
    rows[1].id,
  ]);
  expect(last_step).toBeLessThanOrEqual(step + 2);
});

test.each([
  [() => version4(SECRET, { password: 'another' }), 'DEVISE_OTP_SECRET_ENCRYPTION_KEY does not open'],
  [() => ({ ...version4(SECRET), encrypted_otp_secret_iv: null }), 'no encrypted_otp_secret_iv'],
  [() => ({ ...version4(SECRET), encrypted_otp_secret: 'AAAA' }), 'does not open'],
  [() => ({ ...version4(SECRET), ...version6(SECRET, 'another') }), 'settings do not open otp_secret'],
  [() => ({ otp_secret: '{"p":"AAAA"' }), 'not what Active Record Encryption writes'],
  [() => ({ otp_secret: 'no secret at all' }), 'not base32'],
  [() => ({ otp_secret: null }), 'no otp_secret or encrypted_otp_secret'],
  [() => ({ otp_secret: SECRET, otp_required_for_login: 'perhaps' }), 'otp_required_for_login'],
  [() => ({ otp_secret: SECRET, otp_backup_codes: '{00ff00ff}' }), 'not a list of bcrypt hashes'],
])('a row whose factor cannot be read is rejected: %#', async (columns, cause) => {
  const row = user(columns());
  expect(await load([row])).toMatchObject({
    imported: 0,
    rejected: 1,
    said: [expect.stringContaining(cause)],
  });
  expect(await isStored(row)).toBe(false);
});

test('a secret is left behind where it is not required, and refused where the file does not say', async () => {
  const unused = ['f', 0, null].map((value) =>
    user({ otp_secret: '{unreadable', otp_required_for_login: value }),
  );
  expect(await load(unused)).toMatchObject({ imported: 3, said: [] });
  for (const { email } of unused) expect(await (await app.logIn(email)).isSignedIn()).toBe(true);

  const unknown = user({ otp_secret: SECRET });
  delete unknown.otp_required_for_login;
  expect(await load([unknown])).toMatchObject({ rejected: 1, said: [expect.stringContaining('no column')] });
});

test('a second import changes nothing, and names a user who is here without the factor', async () => {
  const [enrolled, without] = [user({ otp_secret: SECRET }), user({ otp_secret: SECRET })];
  await load([enrolled, { ...without, otp_required_for_login: 'f' }]);
  expect(await load([enrolled, without])).toMatchObject({
    duplicates: 2,
    said: [expect.stringContaining(`user ${without.id} is already here without`)],
  });
});

test('an imported device is signed in, but has given no recent proof', async () => {
  const headers = { 'access-token': 'synthetic-device-token', client: 'phone' };
  const entry = { token: bcrypt.hashSync(headers['access-token'], 4), expiry: 2_428_000_000 };
  const row = user({ otp_required_for_login: 'f', tokens: JSON.stringify({ phone: entry }) });
  await load([row]);
  const device = app.guest.with({ ...headers, uid: row.email });
  expect(await device.error(TOTP_BEGIN)).toMatchObject({ reason: 'RECENT_PROOF_REQUIRED' });
});

test('each missing key is named', async () => {
  const production = await startApp({ NODE_ENV: 'production' });
  const saidOf = async (columns, into) => (await load([user(columns)], { into })).said.join();
  expect(await saidOf({ otp_secret: SECRET }, production)).toContain('but ENCRYPTION_KEY is not set');
  const development = await startApp();
  expect(await saidOf(version4(SECRET), development)).toContain(
    'DEVISE_OTP_SECRET_ENCRYPTION_KEY is not set',
  );
  expect(await saidOf(version6(SECRET), development)).toContain('PRIMARY_KEY is not set');
  expect(await saidOf({ otp_secret: SECRET }, development)).toContain('under the development key');
});

test('an application that could not ask for the code is warned', async () => {
  const into = await startApp(KEYS, { user: { only: ['login'] } });
  expect(await load([user({ otp_secret: SECRET })], { into })).toMatchObject({
    imported: 1,
    said: [expect.stringContaining('leaves out completeLogin')],
  });
});
