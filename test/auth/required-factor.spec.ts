import { ApolloDriver } from '@nestjs/apollo';
import { Controller, Get } from '@nestjs/common';
import { GraphQLModule } from '@nestjs/graphql';
import { AirsideModule, BeforeSignIn, Log, SignedIn } from 'airside';
import { describe, expect, test } from 'vitest';
import { startApp, useApp } from '../support/app.js';
import { decorate } from '../support/decorate.js';
import { CONFIRM, CREATE_POST, LOGOUT, PASSWORD } from '../support/operations.js';
import { moduleOf, startOwnApp } from '../support/own-app.js';
import { queuedToken } from '../support/queued-token.js';
import {
  ageSessions,
  challengeFor,
  codeOf,
  COMPLETE_LOGIN,
  enrolTotp,
  REAUTHENTICATE,
  SECOND_FACTORS,
  signUpConfirmed,
} from '../support/second-factors.js';

const AUDIT = '{ auditEvents(first: 1) { nodes { id } } }';
const MUST_ENROL = { code: 'FORBIDDEN', reason: 'ENROLMENT_REQUIRED' };
const post = { input: { title: 'A title', content: 'Some words' } };

describe('AUTH_SECOND_FACTOR=admins', () => {
  const app = useApp({
    AUTH_SECOND_FACTOR: 'admins',
    NODE_ENV: 'production',
    ENCRYPTION_KEY: 'k'.repeat(32),
  });

  test('leaves users alone, and holds from the request after a promotion', async () => {
    const user = await signUpConfirmed(app);
    await user.data(CREATE_POST, post);
    await app.sql(`update users set role = 'ADMIN' where id = $1`, [user.id]);
    expect(await user.error(CREATE_POST, post)).toMatchObject(MUST_ENROL);
  });

  test('an admin without a factor sees their own account, and is a guest to everything else', async () => {
    const other = await app.signUp();
    const admin = await signUpConfirmed(app, 'ADMIN');
    expect(await admin.error(AUDIT)).toMatchObject(MUST_ENROL);
    expect((await admin.data(SECOND_FACTORS)).factors).toMatchObject({ required: true, totp: false });
    // Often enough to be compiled.
    for (let count = 0; count < 12; count++) {
      expect(await admin.data(`{ me { email } user(id: ${other.id}) { email role } }`)).toEqual({
        me: { email: admin.email },
        user: { email: null, role: null },
      });
    }

    await enrolTotp(admin);
    expect((await admin.data(AUDIT)).auditEvents.nodes).toHaveLength(1);
    expect(await admin.error('mutation { userTotpRemove { __typename } }')).toMatchObject({
      reason: 'LAST_SECOND_FACTOR',
    });
    expect((await admin.data(SECOND_FACTORS)).factors.totp).toBe(true);
  });

  test.each([
    ['a sign-in', (email) => `userLogin(email: "${email}", password: "${PASSWORD}")`],
    ['a refresh', () => 'userRefreshSession'],
    ['a reauthentication', () => `userReauthenticate(currentPassword: "${PASSWORD}")`],
  ])('%s gives the rest of its document no more rights', async (_name, operation) => {
    const admin = await signUpConfirmed(app, 'ADMIN');
    const document = `mutation { ${operation(admin.email)} { __typename } categoryCreate(input: { name: "x" }) { __typename } }`;
    expect(await admin.error(document)).toMatchObject(MUST_ENROL);
  });

  test('whoever signed in with the password alone gains nothing when the owner enrols', async () => {
    const admin = await signUpConfirmed(app, 'ADMIN');
    const thief = await app.logIn(admin.email);
    await enrolTotp(admin);
    expect(await thief.isSignedIn()).toBe(false);
  });

  test('one who must enrol can confirm their address, prove themselves again, and sign out', async () => {
    const admin = await app.signUpAdmin();
    await admin.data(CONFIRM, { token: await queuedToken(app, admin.email), requireProof: true });
    await ageSessions(app, admin.id);
    const renewed = app.guest.bearer((await admin.data(REAUTHENTICATE)).proof.credentials.accessToken);
    await renewed.data(LOGOUT);
    expect(await renewed.isSignedIn()).toBe(false);
  });
});

test.each(['Express', 'Fastify'])(
  'everyone must enrol, in an application’s own schema and routes on %s',
  async (adapter) => {
    class Reports {
      read() {
        return 'a report';
      }
    }
    decorate(Reports, [Controller('report')], { read: [Get(), SignedIn()] });
    const root = (environment) => ({
      imports: [
        GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true }),
        AirsideModule.forRoot({ features: [], graphql: 'external', environment }),
      ],
      controllers: [Reports],
    });
    const app = await startOwnApp(root, {
      adapter,
      settings: { AUTH_SECOND_FACTOR: 'everyone', AUTH_CONFIRMATION: 'off' },
    });
    const statusFor = async (client) => (await client.http.get('/report').set(client.headers)).status;

    const user = await app.signUp();
    expect(await user.error('{ userSessions { client } }')).toMatchObject(MUST_ENROL);
    expect(await statusFor(user)).toBe(403);
    const { secret } = await enrolTotp(user);
    const { login } = await app.guest.data(COMPLETE_LOGIN, {
      challenge: await challengeFor(app, user.email),
      code: codeOf(secret, 1),
    });
    expect(await statusFor(app.guest.bearer(login.credentials.accessToken))).toBe(200);
  },
);

describe('only and skip', () => {
  test('leave the operations out, and a password still gets no session for an account that has a factor', async () => {
    const before = await startApp();
    const { email } = await enrolTotp(await signUpConfirmed(before));
    const app = await startApp(
      { DATABASE_URL: before.environment.DATABASE_URL },
      { user: { only: ['login'] } },
    );
    const { __schema } = await app.guest.data('{ __schema { mutationType { fields { name } } } }');
    expect(
      __schema.mutationType.fields.filter(({ name }) => /totp|complete|recovery|reauth/i.test(name)),
    ).toEqual([]);
    expect(await challengeFor(app, email)).toBeTruthy();
  });

  test('stop the start where accounts could enrol and not sign in, or must enrol and cannot', async () => {
    await expect(startApp({}, { user: { skip: ['completeLogin'] } })).rejects.toThrow(
      'whoever used "totpConfirm" could not sign in without "completeLogin"',
    );
    for (const user of [{ only: ['login'] }, { skip: ['totpBegin', 'passkeyRegisterBegin'] }])
      await expect(startApp({ AUTH_SECOND_FACTOR: 'admins' }, { user })).rejects.toThrow('could never enrol');
  });
});

describe('the start warns', () => {
  async function warningsOf(settings, options = {}) {
    const warnings = [];
    const listen = (log) => (log.warn = (message) => warnings.push(message));
    const listener = { provide: 'listener', inject: [Log], useFactory: listen };
    await startApp(
      { AUTH_STRICT: 'true', ...settings },
      { ...options, imports: [...(options.imports ?? []), moduleOf({ providers: [listener] })] },
    );
    return warnings.filter((message) => /enrol|login/.test(message)).join();
  }

  test('where a factor is required, and the settings allow none', async () => {
    const settings = { NODE_ENV: 'production', AUTH_SECOND_FACTOR: 'admins' };
    expect(await warningsOf({ ...settings, PUBLIC_URL: '' })).toContain('Set ENCRYPTION_KEY');
    expect(await warningsOf(settings)).toBe('');
  });

  test('of an application’s own login, until its checks can be in a veto', async () => {
    const options = { user: { operations: { login: class {} } } };
    expect(await warningsOf({}, options)).toContain('has its own login');
    class Policy {
      check() {}
    }
    decorate(Policy, [], { check: [BeforeSignIn()] });
    expect(await warningsOf({}, { ...options, imports: [moduleOf({ providers: [Policy] })] })).toBe('');
  });
});
