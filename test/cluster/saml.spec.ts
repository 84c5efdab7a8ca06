import { afterAll, beforeAll, expect, test } from 'vitest';
import { TestApp } from '../support/app.js';
import { freePort } from '../support/free-port.js';
import { newSigner } from '../support/saml.js';
import { callBack, SSO_BEGIN, SSO_COMPLETE, useProviderFiles } from '../support/sso.js';
import { usePostgres } from './postgres.js';
import { SimpleSamlPhp, Visitor } from './simplesamlphp.js';

const PEOPLE = {
  ada: { uid: 'u1', mail: 'ada@acme.example', givenName: 'Ada', sn: 'Lövelace', groups: ['staff', 'admins'] },
};

const [signer, next] = await Promise.all([newSigner(), newSigner()]);
const postgres = usePostgres();
const fileOf = useProviderFiles();
const directory = new SimpleSamlPhp();
const app = new TestApp();
let settings;

beforeAll(async () => {
  const PORT = String(await freePort());
  settings = { PORT, PUBLIC_URL: `http://127.0.0.1:${PORT}`, DATABASE_URL: await postgres.createDatabase() };
  await directory.start(`${settings.PUBLIC_URL}/sso/acme/metadata`, PEOPLE);
  directory.host({ signer });
  const placeholder = { issuer: directory.url, signInUrl: directory.url, certificates: [signer.certificate] };
  // The provider shows its own metadata only once it can read Airside's.
  await restartWith(placeholder);
  await restartWith(await directory.published());
});

afterAll(async () => {
  await app.stop();
  await directory.stop();
});

async function restartWith(published) {
  const role = { claim: 'groups', values: { ADMIN: 'admins' } };
  const entry = { id: 'acme', name: 'Acme', type: 'saml', domains: ['acme.example'], role, ...published };
  await app.stop();
  await app.start({ ...settings, SSO_FILE: fileOf([entry]) });
}

/** Resolves to the login, or to `ssoError`. */
async function signIn(visitor = new Visitor('ada'), client = app.guest) {
  const variables = { provider: 'acme', redirectUrl: `${settings.PUBLIC_URL}/sign-in` };
  const { url, verifier } = (await client.data(SSO_BEGIN, variables)).begin;
  const { action, fields } = await visitor.visit(url);
  expect(action.href).toBe(`${settings.PUBLIC_URL}/sso/acme/callback`);
  const { ssoCode, ssoError } = await callBack(client, action, fields);
  if (ssoError) return ssoError;
  expect(await callBack(client, action, fields)).toEqual({ ssoError: 'SSO_EXPIRED' });
  return (await client.data(SSO_COMPLETE, { code: ssoCode, verifier })).login;
}

const AS_ADA = { authenticatable: { email: 'ada@acme.example' } };

test.each([
  ['both', {}],
  ['the assertion', { 'saml20.sign.response': false }],
  ['the response', { 'saml20.sign.assertion': false }],
])('a sign-in with a signature on %s', async (_name, options) => {
  directory.host({ signer, options });
  const { credentials } = await signIn();
  expect(await app.guest.bearer(credentials.accessToken).isSignedIn()).toBe(true);
  expect(await app.sql('select email, first_name, last_name, role from users')).toEqual([
    { email: 'ada@acme.example', first_name: 'Ada', last_name: 'Lövelace', role: 'ADMIN' },
  ]);
});

test.each([
  ['no signature', { 'saml20.sign.response': false, 'saml20.sign.assertion': false }],
  ['SHA-1', { 'signature.algorithm': 'http://www.w3.org/2000/09/xmldsig#rsa-sha1' }],
  ['a transient NameID', { NameIDFormat: 'urn:oasis:names:tc:SAML:2.0:nameid-format:transient' }],
])('%s is refused', async (_name, options) => {
  directory.host({ signer, options });
  expect(await signIn()).toBe('SSO_INVALID_ANSWER');
});

test("the provider's session is enough for a sign-in, but not for a new proof", async () => {
  directory.host({ signer });
  const visitor = new Visitor('ada');
  await signIn(visitor);
  const { credentials } = await signIn(visitor);
  expect(visitor.timesAsked).toBe(1);
  expect(await signIn(visitor, app.guest.bearer(credentials.accessToken))).toMatchObject(AS_ADA);
  expect(visitor.timesAsked).toBe(2);
});

test('a certificate rollover', async () => {
  directory.host({ signer: next });
  expect(await signIn()).toBe('SSO_INVALID_ANSWER');

  directory.host({ signer, next });
  const announced = await directory.published();
  expect(announced.certificates).toHaveLength(2);
  await restartWith(announced);
  expect(await signIn()).toMatchObject(AS_ADA);
  directory.host({ signer: next });
  expect(await signIn()).toMatchObject(AS_ADA);

  await restartWith(await directory.published());
  expect(await signIn()).toMatchObject(AS_ADA);
  directory.host({ signer });
  expect(await signIn()).toBe('SSO_INVALID_ANSWER');
});
