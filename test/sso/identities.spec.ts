import { expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { useDirectory } from '../support/oidc.js';
import { signInThrough, useProviderFiles } from '../support/sso.js';

const directory = useDirectory();
const fileOf = useProviderFiles();
const app = useApp(() => ({ SSO_FILE: fileOf([directory.entry('acme', { domains: ['acme.example'] })]) }));

test('a first sign-in makes the account', async () => {
  const person = directory.add('acme.example');
  const user = await signInThrough(app.guest, directory, 'acme', person);
  expect(user.email).toBe(person.email);
  expect(await user.isSignedIn()).toBe(true);
});
