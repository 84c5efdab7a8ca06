import { ApolloDriver } from '@nestjs/apollo';
import { ClassSerializerInterceptor, ValidationPipe } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { GraphQLModule, Mutation, Resolver } from '@nestjs/graphql';
import { AirsideModule, AuthModule } from 'airside';
import { describe, expect, test } from 'vitest';
import { newEmail, startApp, useApp } from '../support/app.js';
import { decorate } from '../support/decorate.js';
import { forMember, WITH_MEMBERS } from '../support/members.js';
import { LOGIN, PASSWORD, REGISTER, RESET } from '../support/operations.js';
import { ADAPTERS, useOwnApp } from '../support/own-app.js';
import { act, auditOf, byId, correctEmail, invite, QUEUED, SEARCH, takeMail } from './operations.js';

const [entity] = WITH_MEMBERS.entities;
const BY_ADMINS = { kind: 'user', roles: ['ADMIN'] };
const mount = (options) => AuthModule.forAccount({ entity, name: 'member', ...options });
const withMembers = (options) => ({ ...WITH_MEMBERS, imports: [mount(options)] });

const ADMINISTRATIVE =
  /^(user|member)(Search|Invite|Disable|Enable|EndSessions|Unlock|ConfirmEmail|CorrectEmail|SendReset|ClearSecondFactors)$/;

async function adminOperationsOf(app) {
  const { __schema: roots } = await app.guest.data(
    '{ __schema { queryType { fields { name } } mutationType { fields { name } } } }',
  );
  const names = Object.values(roots).flatMap(({ fields }) => fields.map(({ name }) => name));
  return names.filter((name) => ADMINISTRATIVE.test(name)).sort();
}

async function signUpMember(app) {
  const email = newEmail();
  const { credentials } = (await app.guest.data(forMember(REGISTER), { email, password: PASSWORD }))
    .memberRegister;
  const [{ id }] = await app.sql('select id from members where email = $1', [email]);
  return Object.assign(app.guest.bearer(credentials.accessToken), { id, email });
}

describe('a kind that the users’ admins administer', () => {
  const pages = { inviteUrl: 'https://club.example/join', resetUrl: 'https://club.example/reset' };
  const app = useApp(QUEUED, withMembers({ administeredBy: BY_ADMINS, ...pages }));

  test('is disabled apart from the user who has the same id', async () => {
    const [admin, member] = [await app.signUpAdmin(), await signUpMember(app)];
    expect(member.id).toBe(admin.id);
    for (const other of [member, await app.signUp()])
      expect((await other.error(byId('Disable', 'member'), { id: member.id })).code).toMatch(
        /UNAUTHENTICATED|FORBIDDEN/,
      );

    const { done } = await admin.data(byId('Disable', 'member'), { id: member.id });
    expect(done.account).toMatchObject({ email: member.email, disabledAt: expect.any(String), sessions: [] });
    expect(await auditOf(app, member, 'DISABLED', 'member')).toEqual([{ actor: admin.id, detail: null }]);
    const login = { email: member.email, password: PASSWORD };
    expect(await app.guest.error(forMember(LOGIN), login)).toMatchObject({ reason: 'ACCOUNT_DISABLED' });
    expect(await admin.data('{ me { disabledAt } }')).toEqual({ me: { disabledAt: null } });
    expect(await admin.data('{ memberSearch(disabled: true) { totalCount nodes { id email } } }')).toEqual({
      memberSearch: { totalCount: 1, nodes: [{ id: String(member.id), email: member.email }] },
    });

    for (const operation of ['Enable', 'EndSessions', 'Unlock', 'ConfirmEmail', 'ClearSecondFactors'])
      await admin.data(byId(operation, 'member'), { id: member.id });
    await admin.data(correctEmail('member'), { id: member.id });
    await app.guest.data(forMember(LOGIN), { ...login, email: 'corrected@example.com' });
  });

  test('gets links to its own pages', async () => {
    const [admin, email] = [await app.signUpAdmin(), newEmail()];
    const { memberInvite } = await admin.data(
      `mutation { memberInvite(input: { email: "${email}" }) { member { id } } }`,
    );
    const [{ text }] = await takeMail(app, email);
    const [, token] = /club\.example\/join\?reset_password_token=([\w-]+)/.exec(text);
    expect(await app.guest.error(RESET, { token, password: PASSWORD })).toMatchObject({
      reason: 'INVALID_TOKEN',
    });
    await app.guest.data(forMember(RESET), { token, password: PASSWORD });
    await admin.data(byId('SendReset', 'member'), memberInvite.member);
    expect(await takeMail(app, email)).toMatchObject([{ text: expect.stringContaining(pages.resetUrl) }]);
  });
});

test('a kind that administers itself keeps its last account, and names the actor', async () => {
  const app = await startApp({}, withMembers({ administeredBy: { kind: 'member', roles: 'any' } }));
  const [one, other] = [await signUpMember(app), await signUpMember(app)];
  const disable = byId('Disable', 'member');
  const usersAdmin = await app.signUpAdmin();
  expect(await usersAdmin.error(disable, { id: other.id })).toMatchObject({ code: 'UNAUTHENTICATED' });
  await one.data(disable, { id: other.id });
  expect(await auditOf(app, other, 'DISABLED', 'member')).toEqual([{ actor: one.id, detail: null }]);
  const trail = '{ auditEvents(action: DISABLED) { nodes { actorKind } } }';
  expect((await usersAdmin.data(trail)).auditEvents.nodes).toEqual([{ actorKind: 'member' }]);
  expect(await one.error(disable, { id: one.id })).toMatchObject({ reason: 'LAST_ADMIN' });
});

test('a resolver that replaces an admins’ operation is for admins, though it has no rule', async () => {
  class Disable {
    memberDisable() {
      return true;
    }
  }
  decorate(Disable, [Resolver()], { memberDisable: [Mutation(() => Boolean)] });
  const app = await startApp(
    {},
    withMembers({ administeredBy: BY_ADMINS, operations: { disable: Disable } }),
  );
  const disable = 'mutation { memberDisable }';
  expect(await (await signUpMember(app)).error(disable)).toMatchObject({ code: 'UNAUTHENTICATED' });
  expect(await (await app.signUp()).error(disable)).toMatchObject({ code: 'FORBIDDEN' });
  expect(await (await app.signUpAdmin()).data(disable)).toEqual({ memberDisable: true });
  expect(() =>
    mount({ administeredBy: BY_ADMINS, operations: { disable: Disable, login: Disable } }),
  ).toThrow('needs a class of its own');
});

test('`only` chooses, and a kind that names no admins has none of the operations', async () => {
  const app = await startApp({}, { ...WITH_MEMBERS, user: { only: ['login', 'search', 'disable'] } });
  expect(await adminOperationsOf(app)).toEqual(['userDisable', 'userSearch']);
  expect((await app.guest.error('{ users { disabledAt sessions { ip } } }')).message).toContain('"sessions"');
});

test.each([
  [{ only: ['login', 'sessions', 'revokeSessions'] }, []],
  [{ skip: ['sessions'] }, ['disabledAt', 'secondFactors']],
  [{ skip: ['endSessions'] }, ['disabledAt', 'secondFactors']],
])('with %j, a user’s fields for admins are %j', async (user, expected) => {
  const app = await startApp({}, { user });
  const { __type } = await app.guest.data('{ __type(name: "User") { fields { name } } }');
  const names = __type.fields.map(({ name }) => name);
  expect(['disabledAt', 'secondFactors', 'sessions'].filter((name) => names.includes(name))).toEqual(
    expected,
  );
});

test('a replacement is mounted where the built-in operation would be left out', async () => {
  class Invite {
    userInvite() {
      return true;
    }
  }
  decorate(Invite, [Resolver()], { userInvite: [Mutation(() => Boolean)] });
  const app = await startApp(
    {},
    { user: { skip: ['updatePasswordWithToken'], operations: { invite: Invite } } },
  );
  expect(await (await app.signUpAdmin()).data('mutation { userInvite }')).toEqual({ userInvite: true });
});

test('`skip` removes, and no link is offered that could not be redeemed', async () => {
  const skip = ['updatePasswordWithToken', 'search', 'correctEmail', 'confirmEmail', 'clearSecondFactors'];
  const app = await startApp({}, { user: { skip } });
  expect(await adminOperationsOf(app)).toEqual([
    'userDisable',
    'userEnable',
    'userEndSessions',
    'userUnlock',
  ]);
});

test.each([
  [{ only: ['login', 'disable'] }, '"disable" needs `administeredBy`'],
  [{ operations: { search: class {} } }, '"search" needs `administeredBy`'],
  [{ administeredBy: { kind: 'user' } }, '`administeredBy` must be like'],
  [{ administeredBy: { kind: 'user', roles: [] } }, '`administeredBy` must be like'],
  [{ administeredBy: BY_ADMINS, only: ['invite'] }, 'needs "updatePasswordWithToken"'],
])('%j cannot be mounted', (options, reason) => {
  expect(() => mount(options)).toThrow(reason);
});

test.each([
  [withMembers({ administeredBy: { kind: 'staff', roles: 'any' } }), '"staff", which is not mounted'],
  [withMembers({ administeredBy: { kind: 'member', roles: ['ADMIN'] } }), '"member" has no `role` column'],
  [{ user: { administeredBy: BY_ADMINS } }, 'administeredBy'],
])('admins that cannot be stop the start (%#)', async (options, reason) => {
  await expect(startApp({}, options)).rejects.toThrow(reason);
});

describe.each(Object.keys(ADAPTERS))('in an application’s own GraphQL on %s', (adapter) => {
  const { entities, migrations } = WITH_MEMBERS;
  const root = (environment) => ({
    imports: [
      GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true }),
      AirsideModule.forRoot({ environment, features: [], graphql: 'external', entities, migrations }),
      mount({ administeredBy: BY_ADMINS }),
    ],
  });
  const setUp = (nest) => {
    nest.useGlobalPipes(new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true, transform: true }));
    nest.useGlobalInterceptors(new ClassSerializerInterceptor(nest.get(Reflector)));
  };
  const app = useOwnApp(root, { adapter, setUp });

  test('admins invite, search and disable, and others see nothing of it', async () => {
    const [admin, user, member] = [await app.signUpAdmin(), await app.signUp(), await signUpMember(app)];
    const { id, email } = await invite(admin, { email: newEmail(), firstName: 'Grace' });
    expect(await act(admin, 'disable', { id })).toMatchObject({ disabledAt: expect.any(String) });
    expect((await admin.data(SEARCH, { text: 'grace', disabled: true })).found).toMatchObject({
      totalCount: 1,
      nodes: [{ email }],
    });
    expect(await user.error(SEARCH)).toMatchObject({ code: 'FORBIDDEN' });
    expect(
      await user.data(`{ user(id: ${id}) { disabledAt sessions { ip } secondFactors { totp } } }`),
    ).toEqual({
      user: { disabledAt: null, sessions: null, secondFactors: null },
    });
    const { done } = await admin.data(byId('Unlock', 'member'), { id: member.id });
    expect(done.account).toMatchObject({ email: member.email, sessions: [{ current: false }] });
  });
});
