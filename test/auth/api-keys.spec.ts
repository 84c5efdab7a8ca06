import { Controller, Get } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { Args, Context, Mutation, Query, Resolver } from '@nestjs/graphql';
import {
  admitted,
  CREDENTIAL_HEADERS,
  CurrentUser,
  CurrentViewer,
  CurrentVisit,
  ForAccount,
  LoginService,
  Public,
  RegistrationService,
  SessionOnly,
  signedIn,
} from 'airside';
import { createHash, randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { fare, RECORD } from '../flights/fares.js';
import { CREATE_KEY, forMembersKeys, keyFor, KEYS, REVOKE_KEY } from '../support/api-keys.js';
import { newEmail, startApp, useApp } from '../support/app.js';
import { serve } from '../support/cli.js';
import { decorate, injecting, param } from '../support/decorate.js';
import { forMember, WITH_MEMBERS } from '../support/members.js';
import { CREATE_POST, LOGIN, LOGOUT, PASSWORD, REGISTER, RESET, SEND_RESET } from '../support/operations.js';
import { moduleOf } from '../support/own-app.js';
import { ageSessions, enrolTotp, signUpConfirmed } from '../support/second-factors.js';
import { statementsDuring } from '../support/statements.js';

const takesEmail = [
  Reflect.metadata('design:paramtypes', [String, Object, Object]),
  param(0, Args('email')),
  param(1, CurrentVisit()),
  param(2, Context()),
];

/** Operations that give sessions, and whose author forgot `@SessionOnly()`. */
const Careless = decorate(
  class Careless {
    constructor(private readonly modules) {}
    ofUsers(type) {
      return this.modules.get(type, { each: true, strict: false }).find(({ kind }) => kind.name === 'user');
    }
    echoToken(viewer, context) {
      return signedIn(context, viewer).credentials.accessToken;
    }
    async ownLogin(email, visit) {
      return (await this.ofUsers(LoginService).logIn({ email, password: PASSWORD }, visit)).token;
    }
    async ownRegister(email, visit, context) {
      const registration = { email, password: PASSWORD, passwordConfirmation: PASSWORD };
      const admission = await this.ofUsers(RegistrationService).register(registration, visit);
      return admitted(context, admission).credentials.accessToken;
    }
    memberEmail(member) {
      return member.email;
    }
  },
  [Resolver(), injecting(ModuleRef)],
  {
    echoToken: [param(0, CurrentViewer()), param(1, Context()), Mutation(() => String)],
    ownLogin: [...takesEmail, Mutation(() => String)],
    ownRegister: [...takesEmail, Mutation(() => String)],
    memberEmail: [param(0, CurrentUser()), Query(() => String), ForAccount('member')],
  },
);

const Vault = decorate(
  class Vault {
    vault() {
      return 'gold';
    }
  },
  [Resolver(), SessionOnly()],
  { vault: [Query(() => String)] },
);

const Rest = decorate(
  class Rest {
    me(user) {
      return user.email;
    }
    open(user) {
      return user?.email ?? 'guest';
    }
  },
  [Controller()],
  { me: [Get('me'), param(0, CurrentUser())], open: [Get('open'), Public(), param(0, CurrentUser())] },
);

// In production and without SMTP_URL, mail stays queued.
const app = useApp(
  { NODE_ENV: 'production' },
  {
    ...WITH_MEMBERS,
    imports: [...WITH_MEMBERS.imports, moduleOf({ providers: [Careless, Vault], controllers: [Rest] })],
  },
);

const REFUSED = { code: 'FORBIDDEN', reason: 'NOT_FOR_THIS_KEY' };
const input = (changes = {}) => ({ input: { name: 'Collector', operations: ['me'], ...changes } });
const reasonsOf = (body) => body.errors?.map(({ extensions }) => extensions.reason) ?? [];
const auditOf = ({ id }) =>
  app.sql(
    `select action, detail from audit_events where kind = 'user' and account_id = $1 and action like 'API%' order by id`,
    [id],
  );

async function userWithKey(operations, role = 'USER') {
  const owner = await signUpConfirmed(app, role);
  return { owner, program: await keyFor(owner, operations) };
}

function expectNoToken({ headers, text }) {
  for (const name of [...CREDENTIAL_HEADERS, 'set-cookie']) expect(headers).not.toHaveProperty(name);
  expect(text).not.toMatch(/eyJ/);
}

describe('making a key', () => {
  test('shows it once, stores its digest, and tells the owner', async () => {
    const owner = await signUpConfirmed(app);
    const expiresAt = '2099-01-01T00:00:00.000Z';
    const given = input({ name: ' <b>Nightly</b> ', operations: ['me', 'posts', 'me'], expiresAt });
    const { key, apiKey } = (await owner.data(CREATE_KEY, given)).created;
    expect(key).toMatch(/^airside_user_[\da-f]{64}$/);
    const name = '<b>Nightly</b>';
    expect(apiKey).toMatchObject({ name, operations: ['me', 'posts'], expiresAt, lastUsedAt: null });
    expect((await owner.data(KEYS)).keys).toEqual([apiKey]);

    const [stored] = await app.sql('select * from api_keys where id = $1', [apiKey.id]);
    expect(stored.digest).toBe(createHash('sha256').update(key).digest('base64url'));
    const mails = await app.sql('select subject, text from mail_jobs where recipient = $1', [owner.email]);
    expect(mails.map(({ subject }) => subject)).toContain('An API key was created');
    expect(JSON.stringify([stored, mails])).not.toContain(key.slice(-32));
    expect(await auditOf(owner)).toEqual([{ action: 'API_KEY_CREATED', detail: name }]);
  });

  test('needs a confirmed address and a recent proof', async () => {
    expect((await app.guest.error(CREATE_KEY, input())).code).toBe('UNAUTHENTICATED');
    expect((await (await app.signUp()).error(CREATE_KEY, input())).reason).toBe('CONFIRMATION_REQUIRED');
    const owner = await signUpConfirmed(app);
    await ageSessions(app, owner.id);
    expect((await owner.error(CREATE_KEY, input())).reason).toBe('RECENT_PROOF_REQUIRED');
  });

  test.each([
    [{ name: ' ' }, 'name:BLANK'],
    [{ name: 'n'.repeat(101) }, 'name:TOO_LONG'],
    [{ name: 'a\0b' }, 'name:UNSTORABLE_TEXT'],
    [{ expiresAt: '2020-01-01' }, 'expiresAt:NOT_IN_FUTURE'],
    [{ operations: [] }, 'operations:BLANK'],
  ])('refuses %j', async (changes, problem) => {
    expect(await (await signUpConfirmed(app)).problems(CREATE_KEY, input(changes))).toEqual([problem]);
  });

  test('names each operation that is unknown or needs a session, in both languages', async () => {
    const owner = await signUpConfirmed(app);
    const unknown = ['flightRecord', '*', '__schema', 'constructor'];
    const sessionOnly = [
      'apiKeyCreate',
      'apiKeys',
      'userLogin',
      'signIn',
      'userExportData',
      'userDelete',
      'vault',
    ];
    const given = input({ operations: ['me', ...unknown, ...sessionOnly] });
    for (const language of ['en', 'es']) {
      const { fields } = await owner.with({ 'accept-language': language }).error(CREATE_KEY, given);
      const problem = (reason) => (name) => ({
        field: 'operations',
        reason,
        message: expect.stringContaining(name),
      });
      expect(fields).toEqual([
        ...unknown.map(problem('UNKNOWN_OPERATION')),
        ...sessionOnly.map(problem('SESSION_ONLY_OPERATION')),
      ]);
    }
  });

  test('apiKeyOperations has what can be given, and nothing that manages credentials', async () => {
    const owner = await signUpConfirmed(app);
    const { apiKeyOperations: names } = await owner.data('{ apiKeyOperations }');
    expect(names).toEqual(expect.arrayContaining(['flightsRecord', 'me', 'node', 'ownLogin']));
    const managing =
      /apiKey|passkey|password|totp|userLogin|withToken|refresh|factor|signIn|vault|reset|correctEmail/i;
    expect(names.filter((name) => managing.test(name))).toEqual([]);
    await keyFor(owner, names);
  });

  test('stops at 50 for an account, also in parallel', async () => {
    const owner = await signUpConfirmed(app);
    await app.sql(
      `insert into api_keys (id, kind, account_id, name, digest, operations, created_at)
       select gen_random_uuid(), 'user', $1, 'Old', gen_random_uuid(), '{me}', now() from generate_series(1, 49)`,
      [owner.id],
    );
    const answers = await Promise.all([1, 2, 3].map(() => owner.send(CREATE_KEY, input())));
    expect(answers.flatMap(({ body }) => reasonsOf(body))).toEqual(Array(2).fill('TOO_MANY_API_KEYS'));
  });
});

describe('a key', () => {
  test('lets a collector record fares, for as long as its owner is an admin', async () => {
    const { owner, program } = await userWithKey(['flightsRecord'], 'ADMIN');
    const flights = [fare(), fare({ totalPrice: 180, airline: 'Other Air' })];
    expect((await program.data(RECORD, { flights })).flightsRecord).toEqual({ imported: 2, duplicates: 0 });
    await app.sql(`update users set role = 'USER' where id = $1`, [owner.id]);
    expect(await program.error(RECORD, { flights })).toMatchObject({ reason: 'NOT_ALLOWED' });
  });

  test.each([
    '{ users { email } }',
    '{ me: users { email } }',
    '{ ...F } fragment F on Query { ... on Query { me: auditEvents { nodes { ip } } } }',
    '{ node(id: "1") { ... on User { email } } }',
    '{ nodes(ids: ["1"]) { ... on User { email } } }',
    '{ apiKeys { id } }',
    '{ vault }',
    'mutation { me: userUpdate(input: { firstName: "Eve" }) { user { id } } }',
    LOGOUT,
  ])('for `me` is refused %s, also once that is compiled', async (query) => {
    const { program } = await userWithKey(['me'], 'ADMIN');
    for (let round = 0; round < 8; round++) expect(await program.error(query)).toMatchObject(REFUSED);
  });

  test('is refused a query that others have warmed up, and leaves it theirs', async () => {
    const { owner, program } = await userWithKey(['posts']);
    const query = '{ me { id email } }';
    for (let round = 0; round < 8; round++) await owner.data(query);
    expect(await program.error(query)).toMatchObject(REFUSED);
    expect((await owner.data(query)).me.email).toBe(owner.email);
  });

  test('is limited in each operation of a batch, by GET, and at /graphql_auth', async () => {
    const { owner, program } = await userWithKey(['me']);
    const queries = ['{ me { email } }', '{ users { id } }', '{ me { id } }', '{ userSessions { client } }'];
    const batch = await program.http
      .post('/graphql')
      .set(program.headers)
      .send(queries.map((query) => ({ query })));
    expect(batch.body.map(reasonsOf)).toEqual([[], [REFUSED.reason], [], [REFUSED.reason]]);
    expectNoToken(batch);

    const get = (query) =>
      program.http.get('/graphql').set(program.headers).set('apollo-require-preflight', '1').query({ query });
    const allowed = await get(queries[0]);
    expect(allowed.body.data.me.email).toBe(owner.email);
    expect(allowed.headers['cache-control']).toMatch(/no-store|private/);
    expect(reasonsOf((await get(queries[1])).body)).toEqual([REFUSED.reason]);
    const login = { email: owner.email, password: PASSWORD };
    expect(await program.at('/graphql_auth').error(LOGIN, login)).toMatchObject(REFUSED);
  });

  test('cannot call a session’s operation even if its row names it', async () => {
    const { program } = await userWithKey(['me']);
    await app.sql(`update api_keys set operations = '{apiKeyCreate,vault}' where id = $1`, [program.id]);
    expect(await program.error(CREATE_KEY, input())).toMatchObject(REFUSED);
    expect(await program.error('{ vault }')).toMatchObject(REFUSED);
  });

  test('is nobody on a controller’s route', async () => {
    const { owner, program } = await userWithKey(['me']);
    await owner.http.get('/me').set(owner.headers).expect(200, owner.email);
    await program.http.get('/me').set(program.headers).expect(401);
    expectNoToken(await program.http.get('/open').set(program.headers).expect(200, 'guest'));
  });

  test('costs one statement, and notes its use once a minute', async () => {
    const { owner, program } = await userWithKey(['me']);
    const lastUse = async () => (await owner.data(KEYS)).keys[0].lastUsedAt;
    await program.data('{ me { id } }');
    const first = await lastUse();
    expect(first).not.toBeNull();
    expect(await statementsDuring(app, () => program.data('{ me { id } }'))).toBe(1);
    expect(await lastUse()).toBe(first);

    await app.sql(`update api_keys set last_used_at = '2020-01-01' where id = $1`, [program.id]);
    await program.data('{ me { id } }');
    expect((await lastUse()) >= first).toBe(true);
  });
});

describe('a key never yields a token', () => {
  test('by any path to its owner, nor in a header or a cookie', async () => {
    const { owner, program } = await userWithKey(['me', 'node', 'userUpdate', 'postCreate']);
    const token = 'authenticationToken';
    const queries = [
      `{ me { ${token} } node(id: "${owner.id}") { ... on User { ${token} } } }`,
      `mutation {
        userUpdate(input: { firstName: "Ada" }) { user { ${token} } }
        postCreate(input: { title: "T", content: "C" }) { post { user { ${token} } } }
      }`,
    ];
    for (const client of [program, program.with({ 'x-session-transport': 'cookie' })]) {
      for (const query of queries) {
        const response = await client.send(query);
        expect(response.body.errors).toBeUndefined();
        expect(response.text.match(/"authenticationToken":null/g)).toHaveLength(2);
        expectNoToken(response);
      }
    }
  });

  test('and is still limited after userUpdate', async () => {
    const { program } = await userWithKey(['userUpdate']);
    const query = `mutation {
      userUpdate(input: { firstName: "Ada" }) { user { id } }
      postCreate(input: { title: "T", content: "C" }) { post { id } }
    }`;
    expect(await program.error(query)).toMatchObject(REFUSED);
  });

  test('nor makes its holder an admin', async () => {
    const { owner, program } = await userWithKey(['userUpdate'], 'ADMIN');
    const holder = await app.signUp();
    const promote = `mutation { userUpdate(input: { id: ${holder.id}, role: ADMIN }) { user { role } } }`;
    expect(await program.error(promote)).toMatchObject(REFUSED);
    expect((await owner.data(promote)).userUpdate.user.role).toBe('ADMIN');
  });

  test('through an application’s operation that signs in', async () => {
    const { owner, program } = await userWithKey(['echoToken', 'ownLogin', 'ownRegister']);
    const login = `mutation { ownLogin(email: "${owner.email}") }`;
    const register = () => `mutation { ownRegister(email: "${newEmail()}") }`;
    const countSessions = () => app.sql('select count(*) from sessions');
    const before = await countSessions();
    for (const query of ['mutation { echoToken }', login, register()]) {
      const response = await program.send(query);
      expect(reasonsOf(response.body)).toEqual([REFUSED.reason]);
      expectNoToken(response);
    }
    expect(await countSessions()).toEqual(before);

    expect((await owner.data(login)).ownLogin).toMatch(/^eyJ/);
    expect((await owner.data(register())).ownRegister).toMatch(/^eyJ/);
  });

  test('when a session is sent with it', async () => {
    const { owner, program } = await userWithKey(['me']);
    const { accessToken, client, uid } = owner.credentials;
    const both = program.with({ 'access-token': accessToken, client, uid });
    const response = await both.send('{ me { email authenticationToken } }');
    expect(response.body.data.me).toEqual({ email: owner.email, authenticationToken: null });
    expectNoToken(response);
    expect(await both.error(KEYS)).toMatchObject(REFUSED);
    expect(await program.with({ client: 'other', uid: 'other@example.com' }).isSignedIn()).toBe(true);
  });

  test('or when a session’s cookie is', async () => {
    const { owner, program } = await userWithKey(['me']);
    const browser = app.guest.with({ 'x-session-transport': 'cookie', origin: 'https://airside.example' });
    const { headers } = await browser.send(LOGIN, { email: owner.email, password: PASSWORD });
    const withCookie = browser.with({ cookie: headers['set-cookie'][0].split(';')[0] });
    await withCookie.data(KEYS);
    const response = await withCookie.with(program.headers).send(KEYS);
    expect(reasonsOf(response.body)).toEqual([REFUSED.reason]);
    expectNoToken(response);
  });

  test('and counts only as a bearer value, exactly as it was given', async () => {
    const { owner, program } = await userWithKey(['me']);
    const { key } = program;
    const devise = { 'access-token': key, client: owner.credentials.client, uid: owner.email };
    const misplaced = [
      { 'access-token': key },
      devise,
      { authorization: `Bearer ${Buffer.from(JSON.stringify(devise)).toString('base64')}` },
      { authorization: `Basic ${key}` },
      { authorization: `Bearer ${key.slice(0, -1)}` },
      { authorization: `Bearer ${key.toUpperCase()}` },
      { authorization: `Bearer ${key.replace('user', 'member')}` },
      { authorization: `Bearer ${key.replace('user', 'constructor')}` },
    ];
    for (const headers of misplaced) expect(await app.guest.with(headers).isSignedIn()).toBe(false);
    expect(await app.guest.with({ authorization: `bearer ${key}` }).isSignedIn()).toBe(true);
  });
});

describe('a key stops on the next request', () => {
  test('when it is revoked, which an old session may do', async () => {
    const { owner, program } = await userWithKey(['me']);
    const other = await keyFor(owner, ['me']);
    expect(await program.isSignedIn()).toBe(true);
    await ageSessions(app, owner.id);
    expect((await owner.data(REVOKE_KEY, { id: program.id })).revoked).toEqual({ deletedId: program.id });
    expect([await program.isSignedIn(), await other.isSignedIn()]).toEqual([false, true]);
    expect((await auditOf(owner)).at(-1)).toEqual({ action: 'API_KEY_REVOKED', detail: 'Collector' });
  });

  test('but not by someone else, even an admin', async () => {
    const { program } = await userWithKey(['me']);
    const admin = await signUpConfirmed(app, 'ADMIN');
    for (const id of [program.id, randomUUID(), 'no uuid', ''])
      expect((await admin.error(REVOKE_KEY, { id })).code).toBe('NOT_FOUND');
    expect((await admin.data(KEYS)).keys).toEqual([]);
    expect(await program.isSignedIn()).toBe(true);
  });

  test('when it expires', async () => {
    const { owner, program } = await userWithKey(['me']);
    const expireIn = (time) =>
      app.sql('update api_keys set expires_at = now() + $2::interval where id = $1', [program.id, time]);
    await expireIn('1 hour');
    expect(await program.isSignedIn()).toBe(true);
    await expireIn('-1 second');
    expect(await program.isSignedIn()).toBe(false);
    expect((await owner.data(KEYS)).keys).toHaveLength(1);
  });

  test('while its owner is disabled', async () => {
    const { owner, program } = await userWithKey(['me']);
    await app.sql(`insert into disabled_accounts values ('member', $1, now())`, [owner.id]);
    expect(await program.isSignedIn()).toBe(true);
    await app.sql(`update disabled_accounts set kind = 'user' where account_id = $1`, [owner.id]);
    expect(await program.isSignedIn()).toBe(false);
    await app.sql('delete from disabled_accounts where account_id = $1', [owner.id]);
    expect(await program.isSignedIn()).toBe(true);
  });

  test('when its owner is deleted', async () => {
    const { owner, program } = await userWithKey(['me']);
    expect(await program.isSignedIn()).toBe(true);
    await owner.data(`mutation { userDelete(input: { currentPassword: "${PASSWORD}" }) { deletedId } }`);
    expect(await program.isSignedIn()).toBe(false);
    expect(await app.sql('select from api_keys where id = $1', [program.id])).toEqual([]);
  });

  test('after a reset, though not after a logout', async () => {
    const { owner, program } = await userWithKey(['me', 'postCreate']);
    await owner.data(LOGOUT);
    await program.data(CREATE_POST, { input: { title: 'T', content: 'C' } });

    await app.guest.data(SEND_RESET, { email: owner.email });
    const mails = () =>
      app.sql(`select text from mail_jobs where recipient = $1 and subject like 'Reset%'`, [owner.email]);
    await expect.poll(mails).toHaveLength(1);
    const token = /reset_password_token=([\w-]+)/.exec((await mails())[0].text)[1];
    await app.guest.data(RESET, { token, password: 'another long password' });
    expect(await program.isSignedIn()).toBe(false);
  });
});

test('another kind of account has keys of its own', async () => {
  const email = newEmail();
  const { memberRegister } = await app.guest.data(forMember(REGISTER), { email, password: PASSWORD });
  await app.sql('update members set confirmed_at = now()');
  const member = app.guest.bearer(memberRegister.credentials.accessToken);
  const program = await keyFor(member, ['memberEmail', 'me'], forMembersKeys);
  expect(program.key).toMatch(/^airside_member_/);
  expect(await program.data('{ memberEmail }')).toEqual({ memberEmail: email });
  expect(await program.isSignedIn()).toBe(false);
  expect((await member.error(KEYS)).code).toBe('UNAUTHENTICATED');
  expect((await member.data('{ memberApiKeyOperations }')).memberApiKeyOperations).toContain('memberEmail');

  // User 1 has keys, and this is member 1.
  expect((await member.data(forMembersKeys(KEYS))).keys).toHaveLength(1);
  await member.data(forMembersKeys(REVOKE_KEY), { id: program.id });
  expect((await program.error('{ memberEmail }')).code).toBe('UNAUTHENTICATED');
});

test('on other servers, a key waits for a required factor, or is off with its operations', async () => {
  const { owner, program } = await userWithKey(['me', 'auditEvents'], 'ADMIN');
  const { DATABASE_URL } = app.environment;
  const strict = await startApp({
    DATABASE_URL,
    AUTH_SECOND_FACTOR: 'admins',
    RATE_LIMIT: 'on',
    RATE_LIMIT_SECURITY_ACCOUNT: '3/1h',
  });
  const audit = '{ auditEvents(first: 1) { nodes { action } } }';
  expect((await strict.guest.bearer(program.key).error(audit)).reason).toBe('ENROLMENT_REQUIRED');
  const session = await enrolTotp(strict.guest.with(owner.headers));
  await strict.guest.bearer(program.key).data(audit);

  await keyFor(session, ['me']);
  expect((await session.error(CREATE_KEY, input())).code).toBe('RATE_LIMITED');

  const without = await startApp({ DATABASE_URL }, { user: { only: ['login'] } });
  expect(await without.guest.bearer(program.key).isSignedIn()).toBe(false);
});

test('a key is never logged, whether it is made, used or refused', async () => {
  const server = await serve({ ...app.environment, LOG_LEVEL: 'debug' });
  const program = await keyFor(await signUpConfirmed(server), ['me']);
  await program.data('{ me { id } }');
  await program.error('{ users { id } }');
  await server.guest.with({ 'access-token': program.key }).error('{ me { id } }');
  const { stdout, stderr } = await server.stop();
  expect(stdout.match(/"operation":"(apiKeyCreate|me|users)"/g)).toHaveLength(4);
  expect(stdout + stderr).not.toContain(program.key.slice(-32));
});
