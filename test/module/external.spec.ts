import { ApolloServerPluginCacheControl } from '@apollo/server/plugin/cacheControl';
import responseCachePlugin from '@apollo/server-plugin-response-cache';
import { MikroORM, RequestContext } from '@mikro-orm/postgresql';
import { ApolloDriver } from '@nestjs/apollo';
import {
  BadRequestException,
  Body,
  ClassSerializerInterceptor,
  Controller,
  Get,
  Post,
  UseGuards,
  ValidationPipe,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { Args, Context, GraphQLModule, Info, Query, Resolver, Subscription } from '@nestjs/graphql';
import { AirsideModule, CurrentUser, ForAccount, GqlAuthGuard, invalidField, Public, Roles } from 'airside';
import { GraphQLScalarType } from 'graphql';
import { createClient } from 'graphql-ws';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import passport from 'passport';
import { describe, expect, onTestFinished, test } from 'vitest';
import WebSocket from 'ws';
import { newEmail } from '../support/app.js';
import { decorate, param } from '../support/decorate.js';
import { CREATE_POST, LOGIN, LOGOUT, PASSWORD, REGISTER, UPDATE_USER } from '../support/operations.js';
import { ADAPTERS, moduleOf, startOwnApp, useOwnApp } from '../support/own-app.js';

const UnixDateTime = new GraphQLScalarType({ name: 'DateTime', serialize: (date) => date.getTime() / 1000 });

const Shop = decorate(
  class Shop {
    opens() {
      return new Date(86_400_000);
    }
    basket(user, { tenant, loaders }) {
      return `${user.email} at ${tenant} with ${loaders}`;
    }
    takings() {
      return 'much';
    }
    refuse(kind) {
      throw kind === 'own' ? new BadRequestException('Not today') : invalidField('kind', 'BLANK');
    }
    cached(info) {
      info.cacheControl.setCacheHint({ maxAge: 60 });
      return true;
    }
    async *greetings(user) {
      yield { greetings: user.email };
    }
  },
  [Resolver()],
  {
    opens: [Query(() => UnixDateTime), Public()],
    basket: [param(0, CurrentUser()), param(1, Context()), Query(() => String)],
    takings: [Query(() => String), Roles('ADMIN')],
    refuse: [
      Reflect.metadata('design:paramtypes', [String]),
      param(0, Args('kind')),
      Query(() => String),
      Public(),
    ],
    cached: [param(0, Info()), Query(() => Boolean), Public()],
    greetings: [param(0, CurrentUser()), Subscription(() => String)],
  },
);

const Rest = decorate(
  class Rest {
    hello() {
      return 'hello';
    }
    store(body) {
      return body;
    }
    mine(user) {
      return user.email;
    }
    named() {
      return 'named';
    }
    staff() {
      return 'staff';
    }
    admin() {
      return 'admin';
    }
  },
  [Controller()],
  {
    hello: [Get('hello')],
    store: [Post('store'), param(0, Body())],
    mine: [Get('mine'), param(0, CurrentUser())],
    named: [Get('named'), UseGuards(GqlAuthGuard)],
    staff: [Get('staff'), ForAccount('admin')],
    admin: [Get('admin'), Roles('ADMIN')],
  },
);

const rootWith =
  (graphql = {}, airside = {}) =>
  (environment) => ({
    imports: [
      GraphQLModule.forRoot({
        driver: ApolloDriver,
        autoSchemaFile: join(environment.DATA_DIR, 'schema.gql'),
        context: () => ({ tenant: 'acme', loaders: 'its own loaders' }),
        ...graphql,
      }),
      AirsideModule.forRoot({ environment, features: [], graphql: 'external', ...airside }),
    ],
    controllers: [Rest],
    providers: [Shop],
  });

const stamped = (formatted) => ({ ...formatted, extensions: { ...formatted.extensions, shop: 'acme' } });

describe.each(Object.keys(ADAPTERS))('in an application’s own GraphQL on %s', (adapter) => {
  const app = useOwnApp(rootWith({ formatError: stamped, subscriptions: { 'graphql-ws': true } }), {
    adapter,
    settings: { RATE_LIMIT: 'on', RATE_LIMIT_LOGIN_ACCOUNT: '2/1h' },
    setUp(nest) {
      nest.useGlobalPipes(
        new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true, transform: true }),
      );
      nest.useGlobalInterceptors(new ClassSerializerInterceptor(nest.get(Reflector)));
    },
  });

  test('the six headers come and go with the session', async () => {
    const email = newEmail();
    const { headers } = await app.guest.send(REGISTER, { email, password: PASSWORD });
    expect(headers).toMatchObject({ uid: email, 'token-type': 'Bearer', expiry: expect.any(String) });
    const { client, uid, authorization } = headers;
    expect(await app.guest.with({ authorization }).isSignedIn()).toBe(true);

    const user = app.guest.with({ 'access-token': headers['access-token'], client, uid });
    const out = await user.send(LOGOUT);
    expect(out.body.data.userLogout.authenticatable).toEqual({ email });
    expect(out.headers['access-token']).toBeUndefined();
    expect(await user.isSignedIn()).toBe(false);
  });

  test('the guard and @CurrentUser() work beside the application’s context', async () => {
    const user = await app.signUp();
    expect(await user.data('{ basket }')).toEqual({ basket: `${user.email} at acme with its own loaders` });
    expect(await app.guest.error('{ basket }')).toMatchObject({ code: 'UNAUTHENTICATED', shop: 'acme' });
    expect(await user.error('{ takings }')).toMatchObject({ code: 'FORBIDDEN', reason: 'NOT_ALLOWED' });
    expect(await (await app.signUpAdmin()).data('{ takings }')).toEqual({ takings: 'much' });
  });

  test('private fields stay private on every path', async () => {
    const owner = await app.signUp();
    await owner.data(UPDATE_USER, { input: { phone: '+1 555 0100' } });
    const query = `fragment F on User { email phone } {
      user(id: ${owner.id}) { ...F } users(id: ${owner.id}) { ...F } node(id: ${owner.id}) { ...F } }`;
    const everywhere = (user) => ({ user, users: [user], node: user });
    expect(await app.guest.data(query)).toEqual(everywhere({ email: null, phone: null }));
    expect(await owner.data(query)).toEqual(everywhere({ email: owner.email, phone: '+1 555 0100' }));
  });

  test('Airside’s errors have their codes and language, and rate limits hold', async () => {
    const spanish = app.guest.with({ 'accept-language': 'es' });
    const blank = await spanish.error('{ refuse(kind: "field") }');
    expect(blank).toMatchObject({
      code: 'BAD_USER_INPUT',
      fields: [{ field: 'kind', reason: 'BLANK' }],
      shop: 'acme',
    });
    expect(blank.message).not.toBe((await app.guest.error('{ refuse(kind: "field") }')).message);
    expect(await app.guest.problems(LOGIN, { email: 'a\0', password: 'x' })).toEqual([
      'email:UNSTORABLE_TEXT',
    ]);

    const guess = () => app.guest.error(LOGIN, { email: 'nobody@example.com', password: 'wrong' });
    expect(await guess()).toMatchObject({
      code: 'UNAUTHENTICATED',
      reason: 'INVALID_CREDENTIALS',
      shop: 'acme',
    });
    await guess();
    expect(await guess()).toMatchObject({ code: 'RATE_LIMITED', retryAfter: expect.any(Number) });
  });

  test('its own errors, DateTime and schema file are as Nest makes them', async () => {
    expect(await app.guest.error('{ refuse(kind: "own") }')).toMatchObject({
      message: 'Not today',
      code: 'BAD_REQUEST',
      originalError: { statusCode: 400 },
      shop: 'acme',
    });
    const { opens, me } = await (await app.signUp()).data('{ opens me { createdAt } }');
    expect(opens).toBe(86_400);
    expect(me.createdAt).toMatch(/^\d{4}-.*Z$/);

    const file = readFileSync(join(app.environment.DATA_DIR, 'schema.gql'), 'utf8');
    expect(file).toMatch(/opens: DateTime!/);
    expect(file).toMatch(/createdAt: AirsideDateTime!/);
    expect(file).not.toMatch(/Post|Flight/);
  });

  test('its routes stay open until they have a rule or take the user, and Airside adds none', async () => {
    const user = await app.signUp();
    const { headers } = await user.http.get('/hello').set(user.headers).expect(200, 'hello');
    expect(headers['access-token']).toBeUndefined();
    await app.guest.http.post('/store').send({ text: 'a\0' }).expect(201, { text: 'a\0' });
    for (const path of ['/mine', '/named', '/staff']) await app.guest.http.get(path).expect(401);
    await user.http.get('/named').set(user.headers).expect(200);
    await user.http.get('/mine').set(user.headers).expect(200, user.email);
    await user.http.get('/admin').set(user.headers).expect(403);
    for (const path of ['/', '/sign-in', '/health', '/graphql_auth'])
      expect((await app.guest.http.get(path).expect(404)).body).toMatchObject({ statusCode: 404 });
  });

  test('an answer with credentials is never cached', async () => {
    await app.guest.send('{ cached }').expect('cache-control', 'max-age=60, public');
    await (await app.signUp()).send('{ cached }').expect('cache-control', 'no-store');
  });

  test('each operation on a WebSocket checks the session', async () => {
    const user = await app.signUp();
    const socket = createClient({
      url: `${app.guest.url.replace('http', 'ws')}/graphql`,
      webSocketImpl: WebSocket,
      lazy: false,
      connectionParams: { Authorization: user.headers.authorization },
    });
    onTestFinished(() => socket.dispose());
    const first = async () => (await socket.iterate({ query: 'subscription { greetings }' }).next()).value;
    expect(await first()).toEqual({ data: { greetings: user.email } });
    await user.data(LOGOUT);
    expect((await first()).errors[0].extensions).toMatchObject({ code: 'UNAUTHENTICATED' });
  });
});

test('a database’s failure in an operation of Airside’s is masked', async () => {
  const app = await startOwnApp(rootWith());
  await app.sql(`alter table users add constraint closed check (false)`);
  const { body } = await app.guest.send(REGISTER, { email: newEmail(), password: PASSWORD });
  expect(body.errors[0].extensions).toMatchObject({
    reason: 'INTERNAL_ERROR',
    requestId: expect.any(String),
  });
  expect(JSON.stringify(body)).not.toMatch(/hmac|constraint/);
});

test('and so is one in a field of Airside’s', async () => {
  const app = await startOwnApp(rootWith({}, { features: ['posts'] }));
  await app.signUp();
  await app.sql('alter table posts rename to gone');
  const { body } = await app.guest.send('{ users { posts { id } } }');
  expect(body.errors[0]).toMatchObject({
    path: ['users', 0, 'posts'],
    extensions: { reason: 'INTERNAL_ERROR' },
  });
  expect(JSON.stringify(body)).not.toMatch(/relation/);
});

test('a response cache gives no guest a user’s answer', async () => {
  const plugins = [ApolloServerPluginCacheControl({ defaultMaxAge: 60 }), responseCachePlugin()];
  const app = await startOwnApp(
    rootWith({ plugins, logger: { debug() {}, info() {}, warn() {}, error() {} } }),
  );
  const user = await app.signUp();
  await user.data('{ me { authenticationToken } }');
  expect((await app.guest.error('{ me { authenticationToken } }')).code).toBe('UNAUTHENTICATED');

  await app.guest.data('{ opens }');
  expect((await app.guest.send('{ opens }')).headers.age).toBeDefined();
});

test('the blog works there too', async () => {
  const app = await startOwnApp(rootWith({}, { features: ['posts'] }));
  const author = await app.signUp();
  await author.data(CREATE_POST, { input: { title: 'Mine', content: 'Text' } });
  expect(
    await app.guest.data('{ postsConnection { totalCount nodes { id user { email posts { title } } } } }'),
  ).toEqual({
    postsConnection: {
      totalCount: 1,
      nodes: [{ id: 'post_1', user: { email: null, posts: [{ title: 'Mine' }] } }],
    },
  });
});

test('the application’s passport strategy named jwt stays its own', async () => {
  passport.use('jwt', {
    authenticate() {
      this.success('the application’s');
    },
  });
  onTestFinished(() => void passport.unuse('jwt'));
  await startOwnApp(rootWith());
  const user = await new Promise((resolve) =>
    passport.authenticate('jwt', (_error, found) => resolve(found))({}),
  );
  expect(user).toBe('the application’s');
});

test('the application’s own MikroORM, with its request context, stays apart from Airside’s', async () => {
  const orm = MikroORM.initSync({
    dbName: 'unused',
    connect: false,
    discovery: { warnWhenNoEntities: false },
  });
  onTestFinished(() => orm.close());
  const setUp = (nest) => nest.use((_request, _response, next) => RequestContext.create(orm.em, next));
  const app = await startOwnApp(rootWith(), { setUp });
  const { email } = await app.signUp();
  expect(await (await app.logIn(email)).isSignedIn()).toBe(true);
});

test('`include` may name AirsideModule', async () => {
  const app = await startOwnApp(rootWith({ include: [AirsideModule] }));
  expect(await (await app.signUp()).isSignedIn()).toBe(true);
});

test('a context that has a viewer of its own is refused with the reason', async () => {
  const app = await startOwnApp(rootWith({ context: () => ({ viewer: { admin: true } }) }));
  expect((await app.guest.error('{ opens }')).message).toMatch(/needs `viewer`/);
});

const ShopModule = moduleOf({ providers: [Shop] });
const withoutAirside = (environment) => ({
  imports: [...rootWith({ include: [ShopModule] })(environment).imports, ShopModule],
});

test.each([
  [/leaves Airside out/, withoutAirside],
  [/needs `autoSchemaFile`/, rootWith({ autoSchemaFile: undefined, typeDefs: 'type Query { a: Int }' })],
  [/to your own GraphQLModule/, rootWith({}, { apollo: { plugins: [] } })],
  [/`routes` cannot/, rootWith({}, { user: { routes: ['/auth'] } })],
  [
    /needs a GraphQLModule/,
    (environment) => ({ imports: [AirsideModule.forRoot({ environment, graphql: 'external' })] }),
  ],
])('what cannot work stops the start: %s', async (reason, root) => {
  await expect(startOwnApp(root)).rejects.toThrow(reason);
});
