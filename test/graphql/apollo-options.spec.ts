import { unwrapResolverError } from '@apollo/server/errors';
import { InMemoryLRUCache } from '@apollo/utils.keyvaluecache';
import { MapperKind, mapSchema } from '@graphql-tools/utils';
import { Module, UseInterceptors } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import {
  Context,
  Field,
  InterfaceType,
  ObjectType,
  Query,
  registerEnumType,
  ResolveField,
  Subscription,
} from '@nestjs/graphql';
import { AirsideModule, UserModel } from 'airside';
import {
  buildSchema,
  defaultFieldResolver,
  GraphQLError,
  lexicographicSortSchema,
  printSchema,
} from 'graphql';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { checkApolloOptions } from '#app/platform/graphql/apollo/apollo-options.js';
import { startApp, TEST_SETTINGS, useApp } from '../support/app.js';
import { scratchFolder } from '../support/cli.js';
import { Client } from '../support/client.js';
import { createDatabase } from '../support/database.js';
import { decorate, param } from '../support/decorate.js';
import { moduleWith, publicResolver } from '../support/nest-classes.js';

const startWith = (apollo, ...providers) => startApp({}, { apollo, imports: [moduleWith(...providers)] });

const QUERY = '{ __typename }';
const HASH = createHash('sha256').update(QUERY).digest('hex');
const persisted = (app, query?) =>
  app.guest.http
    .post('/graphql')
    .send({ query, extensions: { persistedQuery: { version: 1, sha256Hash: HASH } } });

describe.each([
  ['the fast path', []],
  ['Apollo’s path', [{ requestDidStart: async () => {} }]],
])('on %s', (_path, plugins) => {
  let contextCalls = 0;
  const cache = new InMemoryLRUCache();
  const resolver = publicResolver({
    crash: [() => Promise.reject(new TypeError('hunter2')), Query(() => String)],
    tenant: [
      (context) => `${context.tenant} ${context.req.method}`,
      param(0, Context()),
      Query(() => String),
    ],
  });
  const apollo = {
    plugins,
    cache,
    csrfPrevention: { requestHeaders: ['x-app'] },
    async context({ headers }) {
      contextCalls++;
      if (headers['x-tenant'] === 'broken') throw new Error('hunter2');
      return headers['x-tenant'] === 'clashing' ? { settings: {} } : { tenant: headers['x-tenant'] };
    },
    formatError(formatted, error) {
      if (formatted.path?.[0] === 'unformattable') throw new Error('hunter2');
      const cause = unwrapResolverError(error).constructor.name;
      return { ...formatted, extensions: { ...formatted.extensions, cause } };
    },
    validationRules: [
      (context) => ({
        Field(node) {
          if (node.name.value === 'categories') context.reportError(new GraphQLError('No categories.'));
        },
      }),
    ],
  };
  const app = useApp({ LOG_LEVEL: 'silent' }, { apollo, imports: [moduleWith(resolver)] });

  test.each([
    ['{ crash }', { reason: 'INTERNAL_ERROR', cause: 'TypeError' }],
    ['{ me { id } }', { reason: 'AUTHENTICATION_REQUIRED', cause: 'AppError' }],
    ['{ users(limit: 1000) { posts(limit: 1000) { id } } }', { reason: 'MAX_COST', cause: 'GraphQLError' }],
    [`{ ${'a'.repeat(101)} }`, { reason: 'NAME_TOO_LONG', cause: 'GraphQLError' }],
    ['{ nope }', { code: 'GRAPHQL_VALIDATION_FAILED', cause: 'ValidationError' }],
    ['', { code: 'BAD_REQUEST', cause: 'BadRequestError' }],
    ['{ unformattable: crash }', { message: 'Internal server error' }],
  ])('formatError has the last word on %s', async (query, error) => {
    expect(await app.guest.error(query)).toMatchObject(error);
  });

  test('context joins Airside’s, once for a batch', async () => {
    const user = await app.signUp();
    contextCalls = 0;
    const { body } = await user.http
      .post('/graphql')
      .set({ ...user.headers, 'x-tenant': 'blue' })
      .send([{ query: '{ tenant }' }, { query: '{ me { email } }' }]);
    expect(body).toEqual([{ data: { tenant: 'blue POST' } }, { data: { me: { email: user.email } } }]);
    expect(contextCalls).toBe(1);
  });

  test.each(['broken', 'clashing'])('a %s context is masked', async (tenant) => {
    const { body } = await app.guest.with({ 'x-tenant': tenant }).send(QUERY).expect(500);
    expect(body.errors).toMatchObject([{ message: 'Something went wrong on our side.' }]);
  });

  test('validationRules apply', async () => {
    expect((await app.guest.error('{ categories { id } }')).message).toBe('No categories.');
  });

  test('cache holds the persisted queries', async () => {
    await persisted(app, QUERY);
    expect(await cache.get(`apq:${HASH}`)).toBe(QUERY);
    await persisted(app).expect(200, { data: { __typename: 'Query' } });
  });

  test('csrfPrevention applies to GET', async () => {
    const get = () => app.guest.http.get('/graphql').query({ query: QUERY });
    await get().expect(400);
    await get().set('x-app', 'web').expect(200);
  });
});

test('persistedQueries: false, a context object, and statuses from errors', async () => {
  const refuse = ({ status }) =>
    Promise.reject(new GraphQLError('No.', { extensions: { code: 'NO', http: { status } } }));
  const app = await startWith(
    { persistedQueries: false, context: { status: 418 }, preserveHttpStatusForExecutionErrors: false },
    publicResolver({ teapot: [refuse, param(0, Context()), Query(() => String)] }),
  );
  expect((await persisted(app, QUERY)).body.errors[0].extensions.code).toBe('PERSISTED_QUERY_NOT_SUPPORTED');
  await app.guest.send('{ teapot }').expect(418);
});

test('on Express, context is given { req, res }, and plugins the headers', async () => {
  const environment = { ...TEST_SETTINGS, DATA_DIR: scratchFolder(), DATABASE_URL: await createDatabase() };
  const echo = {
    requestDidStart: async ({ request }) => ({
      willSendResponse: async ({ response }) =>
        void response.http.headers.set('x-echo', request.http.headers.get('x-tenant')),
    }),
  };
  const apollo = { plugins: [echo], context: ({ req, res }) => ({ req, res, tenant: req.get('x-tenant') }) };
  const resolver = publicResolver({
    tenant: [({ tenant }) => tenant, param(0, Context()), Query(() => String)],
  });
  const imports = [AirsideModule.forRoot({ environment, apollo }), moduleWith(resolver)];
  const nest = await NestFactory.create(decorate(class AppModule {}, [Module({ imports })]), {
    logger: false,
    abortOnError: false,
  });
  onTestFinished(() => nest.close());
  await nest.listen(0, '127.0.0.1');
  const client = new Client(await nest.getUrl(), { 'x-tenant': 'blue' });
  await client
    .send('{ tenant }')
    .expect('x-echo', 'blue')
    .expect(200, { data: { tenant: 'blue' } });
});

describe('code that is handed a row', () => {
  const shout = (resolve) => async (user, args, context, info) =>
    `${await resolve(user, args, context, info)} <${user.email}>`;
  const interceptor = { intercept: (context) => [`intercepted <${context.getArgByIndex(0).email}>`] };

  test.each([
    ['resolvers', { resolvers: { User: { firstName: shout(defaultFieldResolver) } } }],
    [
      'transformResolvers',
      { transformResolvers: (all) => [...all, { User: { firstName: shout(defaultFieldResolver) } }] },
    ],
    [
      'fieldMiddleware',
      {
        buildSchemaOptions: {
          fieldMiddleware: [
            ({ source, info }, next) => (info.fieldName === 'firstName' ? shout(next)(source) : next()),
          ],
        },
      },
    ],
    [
      'transformSchema',
      {
        transformSchema: async (schema) =>
          mapSchema(schema, {
            [MapperKind.OBJECT_FIELD]: (field, name) =>
              name === 'firstName'
                ? { ...field, resolve: shout(field.resolve ?? defaultFieldResolver) }
                : field,
          }),
      },
    ],
  ])('through %s sees all its columns, on every run', async (_option, apollo) => {
    const app = await startWith(apollo);
    const { id, email } = await app.signUp();
    await app.sql(`update users set first_name = 'Ada' where id = $1`, [id]);
    for (let run = 0; run < 5; run++)
      expect(await app.guest.data('{ users { firstName } }')).toEqual({
        users: [{ firstName: `Ada <${email}>` }],
      });
  });

  test('through fieldResolverEnhancers does too', async () => {
    const badge = publicResolver(
      { badge: [() => 'plain', UseInterceptors(interceptor), ResolveField(() => String)] },
      UserModel,
    );
    const app = await startWith({ fieldResolverEnhancers: ['guards', 'interceptors', 'filters'] }, badge);
    const { email } = await app.signUp();
    expect(await app.guest.data('{ users { badge posts { id } } }')).toEqual({
      users: [{ badge: `intercepted <${email}>`, posts: [] }],
    });
  });
});

describe('the schema', () => {
  const sorted = (text) => printSchema(lexicographicSortSchema(buildSchema(text)));
  const addField = (schema) =>
    mapSchema(schema, {
      [MapperKind.QUERY_ROOT_FIELD]: (field) => ({ ...field, deprecationReason: 'Transformed.' }),
    });

  test('is written to autoSchemaFile, sorted, and dateScalarMode leaves Airside’s part alone', async () => {
    const autoSchemaFile = join(scratchFolder(), 'generated/schema.gql');
    const buildSchemaOptions = { dateScalarMode: 'timestamp', addNewlineAtEnd: true };
    const app = await startWith({
      autoSchemaFile,
      sortSchema: true,
      buildSchemaOptions,
      transformSchema: addField,
    });
    expect(readFileSync(autoSchemaFile, 'utf8').replace(/^(#.*\n)+\n/, '')).toBe(
      `${sorted(readFileSync('schema.graphql', 'utf8'))}\n`,
    );
    const { __type } = await app.guest.data('{ __type(name: "Post") { fields { name } } }');
    const names = __type.fields.map(({ name }) => name);
    expect(names).toEqual(names.toSorted());
  });

  test('is written as transformed with transformAutoSchemaFile', async () => {
    const path = join(scratchFolder(), 'schema.gql');
    await startWith({ autoSchemaFile: { path }, transformAutoSchemaFile: true, transformSchema: addField });
    expect(readFileSync(path, 'utf8')).toContain('@deprecated(reason: "Transformed.")');
  });

  test('takes orphanedTypes, metadata and inheritResolversFromInterfaces', async () => {
    const Mood = { CALM: 'CALM' };
    registerEnumType(Mood, { name: 'Mood' });
    const Orphan = decorate(class Orphan {}, [ObjectType()], { name: [Field(() => String)] });
    const Greeter = decorate(class Greeter {}, [InterfaceType()], { greeting: [Field(() => String)] });
    const Parrot = decorate(class Parrot {}, [ObjectType({ implements: () => [Greeter] })], {
      name: [Field(() => String)],
    });
    const models = [[Promise.resolve({ Parrot }), { Parrot: { age: { type: () => String } } }]];
    const app = await startWith(
      {
        buildSchemaOptions: { orphanedTypes: [Orphan, Mood] },
        metadata: async () => ({ '@nestjs/graphql': { models } }),
        inheritResolversFromInterfaces: true,
        resolvers: { Greeter: { greeting: ({ name }) => `${name} says hello` } },
      },
      publicResolver({ parrot: [() => ({ name: 'Polly', age: 'two' }), Query(() => Parrot)] }),
    );
    expect(
      await app.guest.data(
        '{ a: __type(name: "Orphan") { kind } b: __type(name: "Mood") { kind } parrot { age greeting } }',
      ),
    ).toEqual({
      a: { kind: 'OBJECT' },
      b: { kind: 'ENUM' },
      parrot: { age: 'two', greeting: 'Polly says hello' },
    });
  });
});

describe('the start is stopped by', () => {
  test.each([
    [{ introspection: true }, /`introspection`.*INTROSPECTION/],
    [{ playground: false }, /`playground`.*LandingPageDisabled/],
    [{ stringifyResult: String }, /`stringifyResult`.*willSendResponse/],
    [{ path: '/api' }, /`path`.*graphql: 'external'/],
    [{ autoSchemaFile: false }, /code first/],
    [{ autoSchemaFile: { federation: 2 } }, /no subgraph/],
    [{ buildSchemaOptions: { scalarsMap: [{ type: String }] } }, /scalarsMap.*String/],
    [{ plugin: [] }, /`plugin`: the options are .*plugins/],
  ])('%o', (options, message) => {
    expect(() => checkApolloOptions(options)).toThrow(message);
  });

  test('such an option, a context that takes one of Airside’s names, or a @Subscription', async () => {
    await expect(startWith({ introspection: true })).rejects.toThrow('INTROSPECTION');
    await expect(startWith({ context: { settings: {} } })).rejects.toThrow('context.settings');
    const ticking = publicResolver({ ticks: [() => [], Subscription(() => String)] });
    await expect(startWith({}, ticking)).rejects.toThrow(/@Subscription.*ticks/);
  });
});
