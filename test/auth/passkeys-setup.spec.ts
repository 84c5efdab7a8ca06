import { ApolloDriver } from '@nestjs/apollo';
import { GraphQLModule, Mutation, Resolver } from '@nestjs/graphql';
import { AirsideModule, Public } from 'airside';
import { describe, expect, test } from 'vitest';
import { loadSettings } from '#app/platform/config/settings.js';
import { startApp, TEST_SETTINGS } from '../support/app.js';
import { decorate } from '../support/decorate.js';
import { startOwnApp } from '../support/own-app.js';
import {
  creationOptions,
  enrolPasskey,
  logInWithPasskey,
  PASSKEY_CHALLENGE,
  PASSKEY_LOGIN,
  PASSKEY_REGISTER,
  PASSKEY_REGISTER_BEGIN,
  PASSKEY_REMOVE,
  PASSKEY_RENAME,
  PASSKEYS,
  REAUTHENTICATE_WITH_PASSKEY,
  requestOptions,
} from '../support/passkeys.js';
import { signUpConfirmed } from '../support/second-factors.js';
import { SoftwarePasskey } from '../support/software-passkey.js';

describe('the relying party', () => {
  const { JWT_SECRET } = TEST_SETTINGS;
  const partyOf = (environment) => loadSettings({ JWT_SECRET, ...environment }).relyingParty;
  const API = 'https://api.example.com';
  const APP = 'https://app.example.com';

  test.each([
    [{ PORT: '4000' }, 'localhost', ['http://localhost:4000']],
    [
      { CORS_ORIGINS: 'http://localhost:5173' },
      'localhost',
      ['http://localhost:3000', 'http://localhost:5173'],
    ],
    [{ PUBLIC_URL: `${API}:8443/base/`, CORS_ORIGINS: APP }, 'api.example.com', [`${API}:8443`]],
    [
      { PUBLIC_URL: 'https://example.com', CORS_ORIGINS: `${APP}, https://notexample.com` },
      'example.com',
      ['https://example.com', APP],
    ],
    [{ PUBLIC_URL: API, CORS_ORIGINS: APP, AUTH_PASSKEY_DOMAIN: 'Example.com' }, 'example.com', [API, APP]],
    [
      { PUBLIC_URL: 'https://api.other.example', CORS_ORIGINS: APP, AUTH_PASSKEY_DOMAIN: 'example.com' },
      'example.com',
      [APP],
    ],
    [
      { PUBLIC_URL: 'https://www.españa.example', AUTH_PASSKEY_DOMAIN: 'españa.example' },
      'xn--espaa-rta.example',
      ['https://www.xn--espaa-rta.example'],
    ],
  ])('of %o is %s', (environment, id, origins) => {
    expect(partyOf(environment)).toEqual({ id, origins });
  });

  test.each([
    { PUBLIC_URL: 'http://127.0.0.1:3000' },
    { PUBLIC_URL: 'http://[::1]' },
    { NODE_ENV: 'production' },
  ])('is missing with %o', (environment) => {
    expect(partyOf(environment)).toBeNull();
  });

  test.each([
    'https://example.com',
    'example.com:443',
    '*.example.com',
    'com',
    '127.0.0.1',
    'ample.com',
    'example.org',
  ])('cannot be %s', (AUTH_PASSKEY_DOMAIN) => {
    expect(() => partyOf({ PUBLIC_URL: API, AUTH_PASSKEY_DOMAIN })).toThrow('AUTH_PASSKEY_DOMAIN must be');
  });

  test('can be a parent domain, for the listed origins alone', async () => {
    const app = await startApp({ PUBLIC_URL: API, CORS_ORIGINS: APP, AUTH_PASSKEY_DOMAIN: 'example.com' });
    const user = await signUpConfirmed(app);
    const passkey = new SoftwarePasskey();
    await user.data(PASSKEY_REGISTER, {
      credential: passkey.create(await creationOptions(user), { origin: APP }),
    });
    const from = async (origin) => ({ credential: passkey.get(await requestOptions(app.guest), { origin }) });

    expect((await app.guest.data(PASSKEY_LOGIN, await from(API))).login.authenticatable.email).toBe(
      user.email,
    );
    expect(await app.guest.error(PASSKEY_LOGIN, await from('https://blog.example.com'))).toMatchObject({
      reason: 'PASSKEY_WRONG_ORIGIN',
    });
  });

  test('when it is missing, the server starts, and passkeys name the settings', async () => {
    const app = await startApp({ PUBLIC_URL: 'http://127.0.0.1:3000' });
    const missing = {
      reason: 'PASSKEY_DOMAIN_MISSING',
      message: expect.stringMatching(/PUBLIC_URL.*AUTH_PASSKEY_DOMAIN/),
    };
    expect(await app.guest.error(PASSKEY_CHALLENGE)).toMatchObject(missing);
    expect(await (await signUpConfirmed(app)).error(PASSKEY_REGISTER_BEGIN)).toMatchObject(missing);
  });
});

test('guests are limited by address and callers by account, and confirmation holds where it is required', async () => {
  const first = await startApp();
  const user = await enrolPasskey(await signUpConfirmed(first));
  const app = await startApp({
    DATABASE_URL: first.environment.DATABASE_URL,
    AUTH_CONFIRMATION: 'required',
    RATE_LIMIT: 'on',
    RATE_LIMIT_LOGIN_ADDRESS: '1/1h',
    RATE_LIMIT_SECURITY_ACCOUNT: '1/1h',
  });
  const caller = app.guest.bearer(user.credentials.accessToken);
  const variables = {
    id: user.passkeyId,
    name: 'Phone',
    credential: user.passkey.get(await requestOptions(first.guest)),
  };
  await caller.data(PASSKEY_RENAME, variables);
  for (const operation of [
    PASSKEY_RENAME,
    PASSKEY_REMOVE,
    PASSKEY_REGISTER_BEGIN,
    REAUTHENTICATE_WITH_PASSKEY,
  ])
    expect(await caller.error(operation, variables)).toMatchObject({ code: 'RATE_LIMITED' });

  await app.sql('update users set confirmed_at = null');
  expect(await app.guest.error(PASSKEY_LOGIN, variables)).toMatchObject({ reason: 'UNCONFIRMED' });
  for (const operation of [PASSKEY_CHALLENGE, PASSKEY_LOGIN])
    expect(await app.guest.error(operation, variables)).toMatchObject({ code: 'RATE_LIMITED' });
});

test.each(['Express', 'Fastify'])(
  'a passkey is a required factor, in an application’s own schema on %s',
  async (adapter) => {
    const root = (environment) => ({
      imports: [
        GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true }),
        AirsideModule.forRoot({ features: [], graphql: 'external', environment }),
      ],
    });
    const app = await startOwnApp(root, { adapter, settings: { AUTH_SECOND_FACTOR: 'everyone' } });
    const sessions = '{ userSessions { client } }';
    const user = await signUpConfirmed(app);
    expect(await user.error(sessions)).toMatchObject({ reason: 'ENROLMENT_REQUIRED' });
    expect(await user.data(PASSKEYS)).toEqual({ passkeys: [] });

    const { passkey, passkeyId } = await enrolPasskey(user);
    const device = await logInWithPasskey(app.guest, passkey);
    expect((await device.data(sessions)).userSessions).toHaveLength(2);
    expect(await device.error(PASSKEY_REMOVE, { id: passkeyId })).toMatchObject({
      reason: 'LAST_SECOND_FACTOR',
    });
    expect((await device.data(PASSKEYS)).passkeys).toMatchObject([
      { id: passkeyId, createdAt: expect.any(String) },
    ]);
  },
);

describe('only and skip', () => {
  class OwnLogin {
    userLogin() {
      return 'closed';
    }
  }
  decorate(OwnLogin, [Resolver()], { userLogin: [Public(), Mutation(() => String)] });

  test.each([
    ['skipped', { skip: ['passkeyLogin'] }, false],
    ['off where `login` is skipped', { skip: ['login'] }, false],
    ['off where `login` is replaced', { operations: { login: OwnLogin } }, false],
    ['on where `only` names it', { only: ['passkeyChallenge', 'passkeyLogin'] }, true],
  ])('passkeyLogin is %s', async (_case, user, isOffered) => {
    const app = await startApp({}, { user });
    const { __type } = await app.guest.data('{ __type(name: "Mutation") { fields { name } } }');
    const names = __type.fields.map(({ name }) => name);
    expect(names).toContain('userPasskeyChallenge');
    expect(names.includes('userPasskeyLogin')).toBe(isOffered);
  });
});
