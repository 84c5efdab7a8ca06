import { Entity, Property } from '@mikro-orm/core';
import { ApolloDriver } from '@nestjs/apollo';
import { Module, ValidationPipe } from '@nestjs/common';
import { GraphQLModule, Parent, Query, ResolveField, Resolver } from '@nestjs/graphql';
import { AirsideModule, CurrentUser, User, UserField, UserModel } from 'airside';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { newEmail, startApp, useApp } from '../support/app.js';
import { decorate, param } from '../support/decorate.js';
import { CONFIRM, CREATE_POST, PASSWORD } from '../support/operations.js';
import { startOwnApp } from '../support/own-app.js';
import { useSmtp } from '../support/smtp.js';
import { altering, Employee, WITH_EMPLOYEES, WITH_TENANTS } from './employees.js';

class Badges {
  whoami(user) {
    return JSON.stringify({ ...user, isDate: user.hiredAt instanceof Date });
  }
  badge(user) {
    return `${user.company}/${user.preferences?.colour}`;
  }
}
decorate(Badges, [Resolver(() => UserModel)], {
  whoami: [param(0, CurrentUser()), Query(() => String)],
  badge: [param(0, Parent()), ResolveField(() => String)],
});
const BadgesModule = decorate(class BadgesModule {}, [Module({ providers: [Badges] })]);

const app = useApp({}, { ...WITH_EMPLOYEES, imports: [BadgesModule] });

const register = (
  more,
  email = newEmail(),
  password = PASSWORD,
  fields = 'company handle newsletter seats',
) =>
  `mutation { userRegister(email: "${email}", password: "${password}", passwordConfirmation: "${password}", ${more}) {
    authenticatable { ${fields} } } }`;
const UPDATE = `mutation ($input: UserUpdateInput!) {
  userUpdate(input: $input) { user { company handle seats hiredAt mentorId updatedAt } }
}`;
const update = async (client, input) => (await client.data(UPDATE, { input })).userUpdate.user;

async function fieldsOf(server, type) {
  const { __type } = await server.guest.data(
    `{ __type(name: "${type}") { fields { name } inputFields { name } enumValues { name } } }`,
  );
  return (__type.fields ?? __type.inputFields ?? __type.enumValues).map(({ name }) => name);
}

describe('reading', () => {
  test('a public field shows on every path, and a private one only to the user and admins', async () => {
    const owner = await app.signUp();
    const admin = await app.signUpAdmin();
    await update(owner, { company: 'Acme', handle: 'paths' });
    await update(admin, { id: owner.id, hiredAt: '2020-02-03T04:05:06Z' });
    const { postCreate } = await owner.data(CREATE_POST, { input: { title: 'A', content: 'B' } });
    const everyPath = `{
      user(id: ${owner.id}) { ...F } users(id: ${owner.id}) { ...F } node(id: "${owner.id}") { ...F }
      posts(userId: ${owner.id}) { user { ...F } } post(id: "${postCreate.post.id}") { user { ...F } }
      usersConnection(last: 2) { nodes { ...F } }
    } fragment F on User { company handle hiredAt }`;
    const seenBy = async (client) => {
      const { user, users, node, posts, post, usersConnection } = await client.data(everyPath);
      return [user, users[0], node, posts[0].user, post.user, usersConnection.nodes[0]];
    };
    const all = { company: 'Acme', handle: 'paths', hiredAt: '2020-02-03T04:05:06.000Z' };
    expect(await seenBy(owner)).toEqual(Array(6).fill(all));
    expect(await seenBy(admin)).toEqual(Array(6).fill(all));
    expect(await seenBy(app.guest)).toEqual(Array(6).fill({ company: 'Acme', handle: null, hiredAt: null }));
    expect(await owner.data('{ me { company handle hiredAt } }')).toEqual({ me: all });
  });

  test("@CurrentUser() and an application's field have the columns, and the schema only the fields", async () => {
    const user = await app.signUp();
    await app.sql(
      `update users set company = 'Acme', hired_at = now(), mentor_id = id, preferences = '{"colour":"red"}',
         otp_secret = 'secret' where id = $1`,
      [user.id],
    );
    const { whoami, users } = await user.data(`{ whoami users(id: ${user.id}) { badge } }`);
    const current = JSON.parse(whoami);
    expect(current).toMatchObject({ company: 'Acme', isDate: true, mentorId: user.id, newsletter: false });
    expect(current).not.toHaveProperty('otpSecret');
    expect(users).toEqual([{ badge: 'Acme/red' }]);
    expect((await fieldsOf(app, 'User')).filter((name) => /preferences|otp/.test(name))).toEqual([]);
  });

  test('another application in the process sees nothing of it, before or after', async () => {
    const plain = await startApp();
    for (const type of ['User', 'UserUpdateInput', 'UserCreateInput', 'RegisterUserInput', 'UserInputType']) {
      expect(await fieldsOf(plain, type)).not.toContain('company');
      expect(await fieldsOf(app, type)).toContain('company');
    }
    expect(await fieldsOf(plain, 'Role')).toEqual(['USER', 'ADMIN']);
    expect((await plain.guest.error(register('company: "Acme"'))).message).toContain('company');

    for (const server of [plain, app])
      await (await server.signUp()).data(CREATE_POST, { input: { title: 'A', content: 'B' } });
    expect((await update(await app.signUp(), { company: 'Still' })).company).toBe('Still');
  });
});

describe('writing', () => {
  test('both registrations take the fields, and the rest get their defaults', async () => {
    const { userRegister } = await app.guest.data(register('company: " Acme ", handle: "first"'));
    expect(userRegister.authenticatable).toEqual({
      company: 'Acme',
      handle: 'first',
      newsletter: false,
      seats: 1,
    });

    for (const argument of ['input', 'registrationDetails']) {
      const { registerUser } = await app.guest.data(`mutation { registerUser(${argument}: {
        email: "${newEmail()}", password: "${PASSWORD}", firstName: "A", lastName: "B", handle: "${argument}", newsletter: true
      }) { user { company handle newsletter } } }`);
      expect(registerUser.user).toEqual({ company: null, handle: argument, newsletter: true });
    }
    expect((await app.guest.error(register('seats: 5'))).message).toContain('Unknown argument "seats"');
  });

  test('every problem is reported at once', async () => {
    const query = register(`company: "${'x'.repeat(21)}", handle: "a b"`, 'nobody');
    const { fields } = await app.guest.error(query);
    expect(fields.map(({ message }) => message)).toEqual([
      'Company is too long (maximum is 20 characters).',
      'Handle is not valid: use letters and digits',
      'Email is not an email address.',
    ]);
  });

  test('a unique value is TAKEN everywhere, also in a race', async () => {
    const race = await Promise.all([1, 2, 3].map(() => app.guest.send(register('handle: "raced"'))));
    const reasons = race.map(({ body }) => body.errors?.[0].extensions.fields[0].reason ?? 'ok');
    expect(reasons.sort()).toEqual(['TAKEN', 'TAKEN', 'ok']);
    const admin = await app.signUpAdmin();
    expect(await admin.problems(UPDATE, { input: { handle: 'raced' } })).toEqual(['handle:TAKEN']);
    const create = `mutation { userCreate(input: { email: "${newEmail()}", handle: "raced" }) { user { id } } }`;
    expect(await admin.problems(create)).toEqual(['handle:TAKEN']);
  });

  test('an update keeps what is left out, clears with null, and moves updatedAt only for a change', async () => {
    const user = await app.signUp();
    const first = await update(user, { company: 'Acme', handle: 'keeper' });
    expect(await update(user, { company: 'Acme' })).toEqual(first);
    const cleared = await update(user, { company: null });
    expect(cleared).toMatchObject({ company: null, handle: 'keeper' });
    expect(cleared.updatedAt > first.updatedAt).toBe(true);
    expect(await user.problems(UPDATE, { input: { newsletter: null } })).toEqual(['newsletter:BLANK']);
  });

  test("only an admin sets an admin's field, within the column's rules", async () => {
    const user = await app.signUp();
    const admin = await app.signUpAdmin();
    for (const input of [{ seats: 9 }, { hiredAt: null }])
      expect((await user.error(UPDATE, { input })).code).toBe('FORBIDDEN');
    expect(await update(admin, { id: user.id, seats: 9, mentorId: admin.id })).toMatchObject({
      seats: 9,
      mentorId: admin.id,
    });

    const problems = (input) => admin.problems(UPDATE, { input });
    expect(await problems({ seats: 40_000, plan: 'gold' })).toEqual([
      'seats:OUT_OF_RANGE',
      'plan:NOT_ONE_OF',
    ]);
    expect(await problems({ seats: 0 })).toEqual(['seats:INVALID']);
    expect(await problems({ mentorId: 999_999 })).toEqual(['mentorId:DOES_NOT_EXIST']);

    const { userCreate } = await admin.data(
      `mutation { userCreate(input: { email: "${newEmail()}", company: "Acme", seats: 3 }) { user { company seats } } }`,
    );
    expect(userCreate.user).toEqual({ company: 'Acme', seats: 3 });
  });

  test('a NOT NULL column without a default must be given, and cannot be blank', async () => {
    const tenants = await startApp({}, WITH_TENANTS);
    const withLogin = (more) => register(more, newEmail(), PASSWORD, 'login');
    expect((await tenants.guest.error(withLogin(''))).message).toContain(
      '"login" of type "String!" is required',
    );
    expect(await tenants.guest.problems(withLogin('login: " "'))).toEqual(['login:BLANK']);
    const { userRegister } = await tenants.guest.data(withLogin('login: "ada"'));
    expect(userRegister.authenticatable).toEqual({ login: 'ada' });
  });
});

describe.each(['false', 'true'])('with required confirmation and AUTH_STRICT=%s', (AUTH_STRICT) => {
  const smtp = useSmtp();
  const server = useApp(
    () => ({ AUTH_CONFIRMATION: 'required', AUTH_STRICT, SMTP_URL: smtp.url }),
    WITH_EMPLOYEES,
  );
  const stored = async (email) =>
    (await server.sql('select company, handle, newsletter from users where email = $1', [email]))[0];

  test('whoever registers an address again gets their own values, and none of the first', async () => {
    const email = newEmail();
    const password = 'another long password';
    await server.guest.data(register('company: "Squatter", handle: "squat", newsletter: true', email));
    await smtp.next(email);
    const { userRegister } = await server.guest.data(register('handle: "owner"', email, password));
    expect(userRegister.authenticatable).toEqual({
      company: null,
      handle: 'owner',
      newsletter: false,
      seats: 1,
    });
    expect((await stored(email)).company).toBe('Squatter');

    await server.guest.data(CONFIRM, { token: (await smtp.next(email)).token, password });
    expect(await stored(email)).toEqual({ company: null, handle: 'owner', newsletter: false });
  });

  test('in strict mode alone, a unique value waits for the link', async () => {
    const email = newEmail();
    await server.guest.data(register('handle: "waiting"', email));
    expect((await stored(email)).handle).toBe(AUTH_STRICT === 'true' ? null : 'waiting');
    await server.guest.data(CONFIRM, { token: (await smtp.next(email)).token, password: PASSWORD });
    expect((await stored(email)).handle).toBe('waiting');
  });
});

describe('a wrong declaration stops the start', () => {
  let count = 0;
  function subclass(members, entityOptions = { tableName: 'users' }) {
    const name = `Wrong${count++}`;
    return decorate({ [name]: class extends User {} }[name], [Entity(entityOptions)], members);
  }
  const text = (options = {}) => Property({ type: 'text', nullable: true, ...options });

  test.each([
    ['it must extend User', () => class Stranger {}],
    ["it needs @Entity({ tableName: 'users' })", () => subclass({}, {})],
    ['phone: User has a property of that name', () => subclass({ phone: [text()] })],
    ['fullName: Airside has a field', () => subclass({ fullName: [text(), UserField()] })],
    ['disabledAt: Airside has a field', () => subclass({ disabledAt: [text(), UserField()] })],
    ['"User.posts" is resolved by both', () => subclass({ posts: [text(), UserField()] })],
    ['note: @UserField() needs a column', () => subclass({ note: [UserField()] })],
    ['note: a hidden or lazy property', () => subclass({ note: [text({ hidden: true }), UserField()] })],
    [
      'note: a column of type jsonb needs a GraphQL type',
      () => subclass({ note: [text({ type: 'json' }), UserField()] }),
    ],
    ['`update` must be one of owner, admin', () => subclass({ note: [text(), UserField({ update: true })] })],
    ['note: it is NOT NULL without a default', () => subclass({ note: [text({ nullable: false })] })],
    [
      'note: a registration may leave it out',
      () => subclass({ note: [text({ nullable: false }), UserField({ register: true })] }),
    ],
    ['note: the table users has no column note', () => subclass({ note: [text()] })],
  ])('%s', async (reason, entityOf) => {
    await expect(startApp({}, { user: { entity: entityOf() } })).rejects.toThrow(reason);
  });

  test('a subclass that is only among the entities', async () => {
    const options = { entities: [Employee], migrations: [altering('add company text')] };
    await expect(startApp({}, options)).rejects.toThrow('give it as `user.entity`');
  });

  test('a unique NOT NULL value, which strict mode could not hold back', async () => {
    const settings = { AUTH_CONFIRMATION: 'required', AUTH_STRICT: 'true' };
    await expect(startApp(settings, WITH_TENANTS)).rejects.toThrow('login: under AUTH_STRICT');
  });
});

test("columns and roles work in an application's own GraphQLModule, under a whitelisting pipe", async () => {
  const fileIn = ({ DATA_DIR }) => join(DATA_DIR, 'schema.gql');
  const root = (environment) => ({
    imports: [
      GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: fileIn(environment) }),
      AirsideModule.forRoot({ environment, features: [], graphql: 'external', ...WITH_EMPLOYEES }),
    ],
  });
  const setUp = (nest) => nest.useGlobalPipes(new ValidationPipe({ whitelist: true, transform: true }));
  const own = await startOwnApp(root, { setUp });
  const email = newEmail();
  await own.guest.data(register('company: "Acme", handle: "outside"', email));
  expect(await own.guest.problems(register('handle: "outside"'))).toEqual(['handle:TAKEN']);
  const user = await own.logIn(email);
  const admin = await own.signUpAdmin();
  await update(admin, { id: user.id, role: 'EDITOR', hiredAt: '2020-02-03T04:05:06Z' });

  const query = `{ users(id: ${user.id}) { company handle role hiredAt } }`;
  expect((await user.data(query)).users).toEqual([
    { company: 'Acme', handle: 'outside', role: 'EDITOR', hiredAt: '2020-02-03T04:05:06.000Z' },
  ]);
  expect((await own.guest.data(query)).users).toEqual([
    { company: 'Acme', handle: null, role: null, hiredAt: null },
  ]);
  const file = readFileSync(fileIn(own.environment), 'utf8');
  expect(file).toContain('company: String');
  expect(file).toContain('EDITOR');
});
