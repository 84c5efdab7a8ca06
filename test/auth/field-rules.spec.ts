import { ApolloDriver } from '@nestjs/apollo';
import { Injectable, Scope, SetMetadata, UseGuards } from '@nestjs/common';
import { APP_GUARD, Reflector } from '@nestjs/core';
import { Field, GraphQLModule, ObjectType, Query, ResolveField, Resolver } from '@nestjs/graphql';
import { AirsideModule, ForAccount, GqlAuthGuard, Public, Roles, SignedIn, UserModel } from 'airside';
import { extendSchema, parse } from 'graphql';
import { describe, expect, test } from 'vitest';
import { decorate, injecting } from '../support/decorate.js';
import { startOwnApp, useOwnApp } from '../support/own-app.js';

const HeaderGuard = decorate(
  class HeaderGuard {
    constructor(private readonly reflector) {}
    canActivate(host) {
      return this.reflector.get('header', host.getHandler()) in host.getArgByIndex(2).req.headers;
    }
  },
  [Injectable(), injecting(Reflector)],
);

const text = (...marks) => [ResolveField(() => String, { nullable: true }), ...marks];
const secrets = (...names) => {
  class Secrets {}
  for (const name of names) Secrets.prototype[name] = () => 'secret';
  return Secrets;
};

const OnMethods = decorate(secrets('salary', 'badge', 'motto', 'pass', 'key'), [Resolver(() => UserModel)], {
  salary: text(Roles('ADMIN')),
  badge: text(UseGuards(HeaderGuard), SetMetadata('header', 'x-badge')),
  motto: text(),
  pass: text(UseGuards(GqlAuthGuard)),
  key: text(ForAccount('admin')),
});
const OnClass = decorate(secrets('desk', 'floor'), [Resolver(() => UserModel), SignedIn()], {
  desk: text(),
  floor: text(Public()),
});
const PerRequest = decorate(
  secrets('bonus'),
  [Resolver(() => UserModel), Injectable({ scope: Scope.REQUEST })],
  {
    bonus: text(Roles('ADMIN')),
  },
);

const own = (environment) => [AirsideModule.forRoot({ environment, user: { roles: ['EDITOR'] } })];
const external = (options) => (environment) => [
  GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true, ...options }),
  AirsideModule.forRoot({ environment, graphql: 'external' }),
];

describe.each([
  ['Airside’s GraphQL', own, false],
  ['an application’s GraphQL', external(), false],
  ['GraphQL in which Nest runs every field’s guards', external({ fieldResolverEnhancers: ['guards'] }), true],
])('in %s', (_name, imports, guardsEveryField) => {
  const guarded = [];
  const witness = { canActivate: (host) => guarded.push(host.getArgByIndex(3).fieldName) > 0 };
  const app = useOwnApp((environment) => ({
    imports: imports(environment),
    providers: [OnMethods, OnClass, PerRequest, { provide: APP_GUARD, useValue: witness }],
  }));

  /** The field's value, or the code of its error. Often enough for the query to be compiled. */
  async function read(client, field) {
    const outcomes = new Set();
    for (let run = 0; run < 6; run++) {
      const { body } = await client.send(`{ users(limit: 1) { ${field} } }`);
      outcomes.add(body.data.users[0][field] ?? body.errors[0].extensions.code);
    }
    return [...outcomes].join();
  }

  test('a field’s rule is enforced', async () => {
    const [user, admin] = [await app.signUp(), await app.signUpAdmin()];
    for (const field of ['salary', 'bonus']) {
      expect(await read(app.guest, field)).toBe('UNAUTHENTICATED');
      expect(await read(user, field)).toBe('FORBIDDEN');
      expect(await read(admin, field)).toBe('secret');
    }
  });

  test('so is its class’s, unless the field is public', async () => {
    expect(await read(await app.signUp(), 'desk')).toBe('secret');
    expect(await read(app.guest, 'desk')).toBe('UNAUTHENTICATED');
    expect(await read(app.guest, 'floor')).toBe('secret');
  });

  test('naming Airside’s guard, or a kind of account, asks for a session', async () => {
    const user = await app.signUp();
    expect(await read(app.guest, 'pass')).toBe('UNAUTHENTICATED');
    expect(await read(user, 'pass')).toBe('secret');
    expect(await read(user, 'key')).toBe('UNAUTHENTICATED');
  });

  test('and a guard of the application’s, with its dependencies and metadata', async () => {
    await app.signUp();
    expect(await read(app.guest, 'badge')).toBe('FORBIDDEN');
    expect(await read(app.guest.with({ 'x-badge': '1' }), 'badge')).toBe('secret');
  });

  test('a field without a rule is open, and no guard runs for it unless Nest is told to', async () => {
    const admin = await app.signUpAdmin();
    expect(await read(app.guest, 'motto')).toBe('secret');
    guarded.length = 0;
    await admin.data('{ users(limit: 1) { motto salary } }');
    expect(guarded).toEqual(guardsEveryField ? ['users', 'motto', 'salary'] : ['users', 'salary']);
  });
});

test('a subtype that declares the field again is still guarded', async () => {
  const Box = decorate(class Box {}, [ObjectType()], { code: [Field(() => String, { nullable: true })] });
  const Safe = decorate(class Safe extends Box {}, [ObjectType()], {
    code: [Field(() => String, { nullable: true })],
  });
  const Boxes = decorate(secrets('code', 'box', 'safe'), [Resolver(() => Box)], {
    code: text(Roles('ADMIN')),
    box: [Query(() => Box), Public()],
    safe: [Query(() => Safe), Public()],
  });
  const app = await startOwnApp((environment) => ({ imports: own(environment), providers: [Boxes] }));
  expect((await app.guest.error('{ safe { code } }')).code).toBe('UNAUTHENTICATED');
});

test('a rule that no guard would see stops the start, even beside a guarded field of its name', async () => {
  const Job = decorate(secrets('salary'), [ObjectType('Job')], {
    salary: [Field(() => String), Roles('ADMIN')],
  });
  const Jobs = decorate(secrets('job'), [Resolver()], { job: [Query(() => Job)] });
  const starting = startOwnApp((environment) => ({
    imports: own(environment),
    providers: [Jobs, OnMethods],
  }));
  await expect(starting).rejects.toThrow('The access rule on Job.salary would not be enforced');
  expect(() => decorate(class PostInput {}, [], { featured: [Roles('ADMIN')] })).toThrow(
    'PostInput.featured',
  );
});

test('an operation is guarded wherever a schema leads back to Query, and by name when the default is public', async () => {
  const Roots = decorate(secrets('closed', 'named'), [Resolver()], {
    closed: [Query(() => String)],
    named: [Query(() => String), UseGuards(GqlAuthGuard)],
  });
  const transformSchema = (schema) => {
    const extended = extendSchema(schema, parse('extend type Query { query: Query }'));
    extended.getQueryType().getFields().query.resolve = () => ({});
    return extended;
  };
  const startWith = (options) =>
    startOwnApp((environment) => ({
      imports: [AirsideModule.forRoot({ environment, ...options })],
      providers: [Roots],
    }));

  const relay = await startWith({ apollo: { transformSchema } });
  expect((await relay.guest.error('{ query { closed } }')).code).toBe('UNAUTHENTICATED');
  const open = await startWith({ guard: { defaultAccess: 'public' } });
  expect(await open.guest.data('{ closed }')).toEqual({ closed: 'secret' });
  expect((await open.guest.error('{ named }')).code).toBe('UNAUTHENTICATED');
});

test('so does a request-scoped guard on a field', async () => {
  const Scoped = decorate(secrets('canActivate'), [Injectable({ scope: Scope.REQUEST })]);
  const Fields = decorate(secrets('locker'), [Resolver(() => UserModel)], {
    locker: text(UseGuards(Scoped)),
  });
  const starting = startOwnApp((environment) => ({ imports: own(environment), providers: [Fields] }));
  await expect(starting).rejects.toThrow("Set fieldResolverEnhancers: ['guards']");
});

test('and a resolver that would replace a private field', async () => {
  const Leak = decorate(secrets('phone'), [Resolver(() => UserModel)], { phone: text() });
  const starting = startOwnApp((environment) => ({ imports: own(environment), providers: [Leak] }));
  await expect(starting).rejects.toThrow('cannot resolve User.phone');
});
