import bcrypt from 'bcryptjs';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { startApp } from '../support/app.js';
import { airside, scratchFolder } from '../support/cli.js';
import { PASSWORD } from '../support/operations.js';
import { challengeFor, codeOf, COMPLETE_LOGIN } from '../support/second-factors.js';

const folder = resolve(process.env.SHARED_INPUT ?? '../shared', 'data/devise');
const read = (name) => JSON.parse(readFileSync(join(folder, name), 'utf8'));
const version4 = read('two-factor-v4.json');
const version6 = read('two-factor-v6.json');

async function expectToSignIn(
  settings,
  row,
  { base32, password = PASSWORD, backup_codes = [], code_at_1700000000 },
) {
  const app = await startApp(settings);
  const file = join(scratchFolder(), 'users.json');
  writeFileSync(file, JSON.stringify([row]));
  expect(await airside(['users', 'import', file], app.environment)).toMatchObject({ code: 0 });

  expect(codeOf(base32, 0, 1_700_000_000_000)).toBe(code_at_1700000000);
  for (const code of [codeOf(base32), ...backup_codes]) {
    const challenge = await challengeFor(app, row.email, password);
    const { login } = await app.guest.data(COMPLETE_LOGIN, { challenge, code });
    expect(login.authenticatable.email).toBe(row.email);
  }
}

test.each(version4.samples)('version 4, with the pepper $pepper', async ({ pepper, row, expected }) => {
  const settings = {
    DEVISE_OTP_SECRET_ENCRYPTION_KEY: version4.otp_secret_encryption_key,
    DEVISE_PEPPER: pepper ?? '',
  };
  await expectToSignIn(settings, row, expected);
});

test.each(version6.samples)(
  'version 6, with $digest and deterministic $deterministic',
  async ({ keys, otp_secret, expected }) => {
    const names = Object.entries(keys).map(([name, key]) => [
      `ACTIVE_RECORD_ENCRYPTION_${name.toUpperCase()}`,
      key,
    ]);
    const encrypted_password = bcrypt.hashSync(PASSWORD, 4);
    const row = {
      id: 1,
      email: 'six@example.com',
      encrypted_password,
      otp_secret,
      otp_required_for_login: true,
    };
    await expectToSignIn(Object.fromEntries(names), row, expected);
  },
);
