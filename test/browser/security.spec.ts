import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { PASSWORD } from '../support/operations.js';
import { ageSessions, signUpConfirmed } from '../support/second-factors.js';
import { plugInDevice } from './authenticators.js';
import { checkLooks, downloadBy, section, sees, submit, useSite } from './browser.js';

// Chromium refuses an IP address as a passkey's domain.
const { app, open } = useSite(() => ({ AUTH_SECOND_FACTOR: 'admins' }), {}, 'localhost');

async function signOutAndReturn(page) {
  await submit(page, 'Sign out');
  await page.getByRole('navigation').getByRole('link', { name: 'Sign in' }).waitFor();
  await page.goto('/account/security');
}

test('a passkey is added, signs in alone and after the password, renews the proof, and is renamed and removed', async () => {
  const user = await signUpConfirmed(app);
  const page = await open('/account/security', { user });
  const device = await plugInDevice(page);
  const passkeys = section(page, 'Passkeys');
  await submit(passkeys, 'Add a passkey');
  await sees(passkeys, 'Give the passkey a name');
  await submit(passkeys, 'Add a passkey', { 'Name of a new passkey': '<b>Laptop</b>' });
  await sees(passkeys.getByRole('listitem'), '<b>Laptop</b>');
  await sees(passkeys, 'The passkey is added');
  await submit(passkeys, 'Add a passkey', { 'Name of a new passkey': 'Twice' });
  await sees(passkeys, 'already has a passkey');

  await signOutAndReturn(page);
  await submit(page, 'Sign in with a passkey');
  await sees(passkeys, 'Last used');
  await checkLooks(page, 'passkeys');

  await signOutAndReturn(page);
  await submit(page, 'Sign in', { Email: user.email, Password: PASSWORD });
  await sees(page, 'needs its passkey');
  await checkLooks(page, 'sign-in-passkey');
  await submit(page, 'Use a passkey');

  await submit(passkeys, 'Rename');
  await passkeys.getByLabel('New name').fill('Desktop');
  await checkLooks(page, 'passkey-rename');
  await submit(passkeys, 'Save');
  await sees(passkeys.getByRole('listitem'), 'Desktop');

  await ageSessions(app, user.id);
  await submit(passkeys, 'Remove');
  const prompt = page.getByRole('dialog');
  await prompt.waitFor();
  expect(await prompt.getByRole('button').allInnerTexts()).toEqual(['Use a passkey', 'Cancel']);
  await checkLooks(page, 'proof-passkey');
  await submit(prompt, 'Use a passkey');
  await passkeys.getByRole('listitem').waitFor({ state: 'detached' });

  await signOutAndReturn(page);
  await submit(page, 'Sign in with a passkey');
  await page.getByRole('alert').waitFor();
  expect(await page.context().cookies()).toEqual([]);
  await device.setVerified(false);
  await submit(page, 'Sign in with a passkey');
  await sees(page.getByRole('alert'), 'cancelled');
  await checkLooks(page, 'sign-in');
});

test('whoever must enrol can do so with a passkey, and cannot remove it', async () => {
  const page = await open('/admin', { user: await signUpConfirmed(app, 'ADMIN') });
  await plugInDevice(page);
  await submit(page, 'Add a passkey', { 'Name of a new passkey': 'Only one' });
  await submit(page, 'Remove');
  await sees(page.getByRole('alert'), 'must have a second factor');
  await page.getByRole('link', { name: 'Continue' }).click();
  await section(page, 'Users').getByRole('listitem').first().waitFor();
});

test('an API key is shown once, calls the chosen operations only, shows its last use, and is revoked', async () => {
  const user = await signUpConfirmed(app);
  const page = await open('/account/security', { user });
  const keys = section(page, 'API keys');
  await submit(keys, 'New key');
  await submit(keys, 'Create key', { Name: 'Collector' });
  await sees(keys.getByRole('alert'), /operation/i);
  await keys.getByRole('checkbox', { name: 'me', exact: true }).check();
  await keys.getByLabel('Expires').selectOption('In 30 days');
  await checkLooks(page, 'key-form');
  await keys.getByLabel('Find an operation').fill('CATEGORIES');
  await keys.getByRole('checkbox').check();
  await submit(keys, 'Create key');
  const key = await keys.getByRole('group', { name: 'New key' }).getByRole('listitem').innerText();
  await sees(keys, 'Never used');
  await checkLooks(page, 'key-shown');

  const program = app.guest.bearer(key);
  expect((await program.data('{ me { email } categories { id } }')).me.email).toBe(user.email);
  expect((await program.error('{ fareAlerts { id } }')).reason).toBe('NOT_FOR_THIS_KEY');
  const [{ expiresAt }] = (await user.data('{ apiKeys { expiresAt } }')).apiKeys;
  expect((Date.parse(expiresAt) - Date.now()) / 86_400_000).toBeCloseTo(30, 1);

  await page.reload();
  await sees(keys, 'Last used');
  expect(await page.content()).not.toContain(key);
  await submit(keys, 'Revoke');
  await keys.getByRole('listitem').waitFor({ state: 'detached' });
  expect(await program.isSignedIn()).toBe(false);
});

test('the user’s data is downloaded as JSON, after the password', async () => {
  const user = await signUpConfirmed(app);
  await ageSessions(app, user.id);
  const page = await open('/account/security', { user });
  await submit(page, 'Download my data');
  await page.getByLabel('Current password').fill(PASSWORD);
  const file = await downloadBy(page, 'Confirm');
  expect(file.suggestedFilename()).toMatch(/^my-data-[\d-]+\.json$/);
  expect(JSON.parse(await readFile(await file.path(), 'utf8'))).toMatchObject({
    account: { email: user.email },
  });
});
