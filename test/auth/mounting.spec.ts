import { Entity } from '@mikro-orm/core';
import { Migration } from '@mikro-orm/migrations';
import { Controller, Get, Module } from '@nestjs/common';
import { Args, Field, Int, Mutation, ObjectType, Query, Resolver } from '@nestjs/graphql';
import {
  Account,
  Allow,
  AppError,
  AuthModule,
  CurrentUser,
  CurrentVisit,
  ForAccount,
  LoginService,
  Public,
  SignedIn,
} from 'airside';
import { describe, expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { decorate, injecting, param } from '../support/decorate.js';
import { CREDENTIALS, LOGIN, PASSWORD } from '../support/operations.js';

const Admin = decorate(class Admin extends Account {}, [Entity({ tableName: 'admins' })]);
const AdminModel = decorate(class AdminModel {}, [ObjectType('Admin')], {
  id: [Field(() => Int)],
  email: [Field(() => String)],
});

class CreateAdmins extends Migration {
  up() {
    this.addSql(`
      create table admins (like users including defaults, primary key (id), constraint admins_email_unique unique (email));
      alter table admins drop id; alter table admins add id serial primary key`);
  }
}

const moduleOf = (metadata) => decorate(class TestModule {}, [Module(metadata)]);

/** A small application that mounts Admin beside User. */
const useMounted = (mount, { imports = [], ...options } = {}) =>
  useApp(
    {},
    {
      entities: [Admin],
      migrations: [{ name: 'create-admins', class: CreateAdmins }],
      imports: [AuthModule.forAccount({ entity: Admin, name: 'admin', ...mount }), ...imports],
      ...options,
    },
  );

async function signUpAdmin(guest, email) {
  const { adminRegister } = await guest.data(`mutation {
    adminRegister(email: "${email}", password: "${PASSWORD}", passwordConfirmation: "${PASSWORD}") { ${CREDENTIALS} }
  }`);
  return guest.bearer(adminRegister.credentials.accessToken);
}

async function operationsAt(app, route) {
  const { __schema } = await app.guest
    .at(route)
    .data('{ __schema { queryType { fields { name } } mutationType { fields { name } } } }');
  return [...__schema.queryType.fields, ...__schema.mutationType.fields].map(({ name }) => name).sort();
}

describe('a second kind in the main schema', () => {
  class Custom {
    visitor(user) {
      return user?.email ?? 'nobody';
    }
    unmarked() {
      return 'closed';
    }
    staff(admin) {
      return admin.email;
    }
  }
  const query = Query(() => String);
  const account = () => [Reflect.metadata('design:paramtypes', [Object]), param(0, CurrentUser())];
  decorate(Custom, [Resolver()], {
    visitor: [query, Public(), ...account()],
    unmarked: [query],
    staff: [
      query,
      ForAccount('admin'),
      Allow(async (admin) => admin.email.startsWith('staff')),
      ...account(),
    ],
  });
  class Report {
    report(user) {
      return { email: user.email };
    }
  }
  decorate(Report, [Controller()], { report: [Get('report'), ...account()] });
  const app = useMounted(
    { type: AdminModel },
    { imports: [moduleOf({ providers: [Custom], controllers: [Report] })] },
  );

  test('a token of one kind is never taken for the other, even with the same id and email', async () => {
    const user = await app.signUp('staff@example.com');
    const admin = await signUpAdmin(app.guest, 'staff@example.com');
    const login = `mutation { adminLogin(email: "staff@example.com", password: "${PASSWORD}") { authenticatable { __typename id } } }`;
    expect((await app.guest.data(login)).adminLogin.authenticatable).toEqual({
      __typename: 'Admin',
      id: user.id,
    });

    expect(await admin.isSignedIn()).toBe(false);
    expect(await admin.data(`{ visitor staff user(id: ${user.id}) { email } }`)).toEqual({
      visitor: 'nobody',
      staff: 'staff@example.com',
      user: { email: null },
    });
    expect((await user.error('{ staff }')).code).toBe('UNAUTHENTICATED');
    expect((await user.error('{ adminSessions { client } }')).code).toBe('UNAUTHENTICATED');
    expect((await user.error('mutation { adminLogout { authenticatable { id } } }')).reason).toBe(
      'NOT_SIGNED_IN',
    );
    await admin.data('mutation { adminRevokeSessions { revoked } adminLogout { authenticatable { id } } }');
    expect(await user.data('{ visitor }')).toEqual({ visitor: 'staff@example.com' });
  });

  test('a predicate refuses, and a stale token is anonymous in a public operation', async () => {
    expect((await (await signUpAdmin(app.guest, 'other@example.com')).error('{ staff }')).code).toBe(
      'FORBIDDEN',
    );
    const user = await app.signUp();
    await user.data('mutation { userLogout { authenticatable { id } } }');
    expect(await user.data('{ visitor }')).toEqual({ visitor: 'nobody' });
  });

  test('unmarked operations and routes are closed', async () => {
    expect((await app.guest.error('{ unmarked }')).code).toBe('UNAUTHENTICATED');
    await app.guest.http.get('/report').expect(401);
    const user = await app.signUp();
    await user.http.get('/report').set(user.headers).expect(200, { email: user.email });
  });

  test('/graphql_auth has the user’s account operations and no others', async () => {
    const operations = await operationsAt(app, '/graphql_auth');
    expect(operations).toEqual(expect.arrayContaining(['userLogin', 'userSessions', 'signIn']));
    expect(operations.filter((name) => /^(admin|post|me$|userCreate)/.test(name))).toEqual([]);
    const { email } = await app.signUp();
    const { headers } = await app.guest.at('/graphql_auth').send(LOGIN, { email, password: PASSWORD });
    expect(await app.guest.with({ authorization: headers.authorization }).isSignedIn()).toBe(true);
  });
});

describe('a route of its own, with `only`', () => {
  const app = useMounted(
    { routes: ['/admin_auth'], only: ['register', 'logout'] },
    { user: { skip: ['register'] } },
  );

  test('serves those operations there alone, with the fallback type', async () => {
    expect(await operationsAt(app, '/admin_auth')).toEqual(['adminLogout', 'adminRegister', 'dummy']);
    expect(await operationsAt(app, '/graphql')).not.toContain('adminRegister');
    const admin = await signUpAdmin(app.guest.at('/admin_auth'), 'a@example.com');
    const { adminLogout } = await admin.data(
      'mutation { adminLogout { authenticatable { __typename email } } }',
    );
    expect(adminLogout.authenticatable).toEqual({ __typename: 'Authenticatable', email: 'a@example.com' });
  });

  test('`skip` removes every spelling of an operation', async () => {
    const operations = await operationsAt(app, '/graphql');
    expect(operations.filter((name) => /^(userRegister|registerUser|userLogin|signIn)$/.test(name))).toEqual([
      'signIn',
      'userLogin',
    ]);
  });
});

describe('both routes, with replaced and added operations, and the guard’s options', () => {
  class PinLogin {
    constructor(readonly logins) {}
    async adminLogin(email, visit) {
      return (await this.logins.logIn({ email, password: PASSWORD }, visit)).token;
    }
  }
  decorate(PinLogin, [Resolver(), injecting(LoginService)], {
    adminLogin: [
      Reflect.metadata('design:paramtypes', [String, Object]),
      param(0, Args('email')),
      param(1, CurrentVisit()),
      Public(),
      Mutation(() => String),
    ],
  });
  class Extra {
    adminPing() {
      return 'pong';
    }
    open() {
      return 'open';
    }
  }
  decorate(Extra, [Resolver()], {
    adminPing: [SignedIn(), Query(() => String)],
    open: [Query(() => String)],
  });

  const app = useMounted(
    { routes: ['/graphql', '/admin_auth'], operations: { login: PinLogin }, additionalOperations: [Extra] },
    {
      guard: {
        defaultAccess: 'public',
        unauthenticatedError: (field) => new AppError('UNAUTHENTICATED', `Knock first: ${field}`),
      },
    },
  );

  test.each(['/graphql', '/admin_auth'])('%s has them, on this kind’s services', async (route) => {
    const [guest, email] = [app.guest.at(route), `${route.slice(1)}@example.com`];
    await signUpAdmin(guest, email);
    const { adminLogin } = await guest.data(`mutation { adminLogin(email: "${email}") }`);
    expect(await guest.bearer(adminLogin).data('{ adminPing }')).toEqual({ adminPing: 'pong' });
    expect((await (await app.signUp()).at(route).error('{ adminPing }')).message).toBe(
      'Knock first: adminPing',
    );
  });

  test('an open default opens unmarked operations, and none of Airside’s', async () => {
    expect(await app.guest.data('{ open }')).toEqual({ open: 'open' });
    expect((await app.guest.error('{ me { id } }')).message).toBe('Knock first: me');
  });
});

test.each([
  [{ only: ['login'], skip: ['logout'] }, '`only` and `skip` cannot be given together'],
  [{ skip: ['signUp'] }, '"signUp" is not one of register, login'],
  [{ routes: ['admin'] }, '`routes` must list paths'],
])('mounting with %j is an error', (options, message) => {
  expect(() => AuthModule.forAccount({ entity: Admin, name: 'admin', ...options })).toThrow(message);
});
