import { HeaderMap } from '@apollo/server';
import { ApolloServerPluginCacheControl } from '@apollo/server/plugin/cacheControl';
import { ApolloServerPluginLandingPageDisabled } from '@apollo/server/plugin/disabled';
import { ApolloServerPluginInlineTrace } from '@apollo/server/plugin/inlineTrace';
import { ApolloServerPluginLandingPageLocalDefault } from '@apollo/server/plugin/landingPage/default';
import responseCache from '@apollo/server-plugin-response-cache';
import { Trace } from '@apollo/usage-reporting-protobuf';
import { Plugin } from '@nestjs/apollo';
import { Directive, GraphQLSchemaHost, Info, Int, Query, ResolverDecoratorHost } from '@nestjs/graphql';
import { forbidden } from 'airside';
import { GraphQLError } from 'graphql';
import { beforeEach, describe, expect, test } from 'vitest';
import { OperationRunner } from '#app/platform/graphql/execution/operation-runner.js';
import { startApp, useApp } from '../support/app.js';
import { decorate, injecting, param } from '../support/decorate.js';
import { moduleWith, publicResolver } from '../support/nest-classes.js';
import { LOGIN } from '../support/operations.js';

const FAILURE = new Error('the password is hunter2');
const TOO_COSTLY = '{ users(limit: 1000) { posts(limit: 1000) { id } } }';
const crashing = publicResolver({ crash: [() => Promise.reject(FAILURE), Query(() => String)] });

describe('a @Plugin() provider', () => {
  let heard;
  const lifecycle = [];

  class Recorder {
    #name = 'recorder';
    constructor(readonly schemaHost) {}

    async serverWillStart({ schema }) {
      lifecycle.push([
        this.#name,
        'posts' in schema.getQueryType().getFields(),
        Boolean(this.schemaHost.schema),
      ]);
    }

    async invalidRequestWasReceived({ error }) {
      heard.errors.push(error);
    }

    async requestDidStart({ request }) {
      heard.headers = request.http.headers;
      return {
        didEncounterErrors: async ({ errors }) => void heard.errors.push(...errors),
        willSendResponse: async ({ response }) =>
          void (heard.result = structuredClone(response.body.singleResult)),
        async executionDidStart() {
          heard.steps.push('start');
          return {
            willResolveField: ({ info }) => void heard.steps.push(`${info.parentType}.${info.fieldName}`),
            executionDidEnd: async () => void heard.steps.push('end'),
          };
        },
      };
    }
  }
  decorate(Recorder, [Plugin(), injecting(GraphQLSchemaHost)]);

  const app = useApp({ LOG_LEVEL: 'silent' }, { imports: [moduleWith(Recorder, crashing)] });
  beforeEach(() => void (heard = { steps: [], errors: [] }));

  test('starts once, with the schema of /graphql', () => {
    expect(lifecycle).toEqual([['recorder', true, true]]);
  });

  test('hears every field and header, however often a query is repeated', async () => {
    const user = (await app.signUp()).with({ 'x-tenant': 'blue' });
    for (let run = 0; run < 6; run++) {
      heard.steps = [];
      await user.data('{ me { id fullName } }');
      expect(heard.steps).toEqual(['start', 'Query.me', 'User.id', 'User.fullName', 'end']);
    }
    expect(heard.headers.get('x-tenant')).toBe('blue');
    expect(heard.headers.get('authorization')).toBe(user.headers.authorization);
  });

  test('hears the other routes too', async () => {
    await app.guest.at('/graphql_auth').send(LOGIN, { email: 'a@example.com', password: 'x' });
    expect(heard.steps).toEqual(['start', 'Mutation.userLogin', 'end']);
    expect(heard.errors[0].originalError.reason).toBe('INVALID_CREDENTIALS');
  });

  test('gets the original error, and then the answer as the client does', async () => {
    const { body, text } = await app.guest.send('{ crash }');
    expect(heard.errors).toMatchObject([{ path: ['crash'], originalError: FAILURE }]);
    expect(text).not.toContain('hunter2');
    expect(heard.result).toEqual(body);
  });

  test('hears of refusals', async () => {
    await app.guest.send(TOO_COSTLY);
    await app.guest.send(`{ ${Array.from({ length: 40 }, (_, n) => `a${n}: __typename`)} }`);
    await app.guest.send(LOGIN);
    expect(heard.errors.map(({ message }) => message)).toEqual([
      'MAX_COST',
      'MAX_ALIASES',
      'Variable "$email" of required type "String!" was not provided.',
      'Variable "$password" of required type "String!" was not provided.',
    ]);
  });
});

describe('a plugin that steps in', () => {
  const THROWN = {
    Complex: new GraphQLError('Too complex.', { extensions: { code: 'COMPLEX', http: { status: 422 } } }),
    Forbidden: forbidden(),
    Broken: FAILURE,
  };
  const plugin = {
    requestDidStart: async () => ({
      async didResolveOperation({ operationName, request }) {
        if (THROWN[operationName]) throw THROWN[operationName];
        if (operationName === 'Supplied') request.variables = { limit: request.extensions.limit };
      },
      async responseForOperation({ operationName, contextValue }) {
        if (operationName !== 'Answered') return null;
        const singleResult = { data: { email: contextValue.viewer?.account.email } };
        return { http: { status: 202, headers: new HeaderMap() }, body: { kind: 'single', singleResult } };
      },
    }),
  };
  const app = useApp({ LOG_LEVEL: 'silent' }, { apollo: { plugins: [plugin] } });

  test('answers in responseForOperation, after authentication and the limits', async () => {
    const user = await app.signUp();
    await user.send('query Answered { __typename }').expect(202, { data: { email: user.email } });
    expect((await user.error(`query Answered ${TOO_COSTLY}`)).reason).toBe('MAX_COST');
  });

  test.each([
    ['Complex', 422, { code: 'COMPLEX' }],
    ['Forbidden', 200, { code: 'FORBIDDEN', reason: 'NOT_ALLOWED' }],
    [
      'Broken',
      500,
      { code: 'INTERNAL_SERVER_ERROR', reason: 'INTERNAL_ERROR', requestId: expect.any(String) },
    ],
  ])('refuses in didResolveOperation: %s', async (name, status, extensions) => {
    const { body, text } = await app.guest.send(`query ${name} { __typename }`).expect(status);
    expect(body).toEqual({ errors: [{ message: expect.any(String), extensions }] });
    expect(text).not.toContain('hunter2');
  });

  test('supplies a variable, and the operation still passes authentication and the limits', async () => {
    const user = await app.signUp();
    const query =
      'query Supplied($limit: Int!) { me { email } users(limit: $limit) { posts(limit: $limit) { id } } }';
    const ask = (limit) =>
      user.http.post('/graphql').set(user.headers).send({ query, extensions: { limit } });
    expect((await ask(1)).body.data.me.email).toBe(user.email);
    expect((await ask(1000)).body.errors[0].extensions.reason).toBe('MAX_COST');
  });
});

describe('cache hints', () => {
  let runs = 0;
  const hinted = publicResolver({
    hinted: [() => ++runs, Query(() => Int), Directive('@cacheControl(maxAge: 60)')],
  });
  const cacheControl = async (client, query) => (await client.send(query)).headers['cache-control'];

  test('need no plugin, and a session’s answer is never public', async () => {
    const app = await startApp({}, { imports: [moduleWith(hinted)] });
    expect(await cacheControl(app.guest, '{ hinted }')).toBe('max-age=60, public');
    expect(await cacheControl(await app.signUp(), '{ hinted }')).toBe('max-age=60, private');
    expect(await cacheControl(app.guest, '{ hinted posts { id } }')).toBe('no-store');
    const batch = [{ query: '{ posts { id } }' }, { query: '{ hinted }' }];
    await app.guest.http.post('/graphql').send(batch).expect('cache-control', 'no-store');
  });

  test('come from the plugin’s default and from resolvers', async () => {
    const setHint = (info) => (info.cacheControl.setCacheHint({ maxAge: 7 }), 1);
    const dynamic = publicResolver({ dynamic: [setHint, param(0, Info()), Query(() => Int)] });
    const plugins = [ApolloServerPluginCacheControl({ defaultMaxAge: 30 })];
    const app = await startApp({}, { imports: [moduleWith(dynamic)], apollo: { plugins } });
    expect(await cacheControl(app.guest, '{ dynamic }')).toBe('max-age=7, public');
    expect(await cacheControl(app.guest, '{ posts { id } }')).toBe('max-age=30, public');
    const { email } = await app.signUp();
    const login = await app.guest.send(LOGIN, { email, password: 'correct horse battery' });
    expect(login.headers['cache-control']).toBe('max-age=30, private');
  });

  test('feed the response cache, which shares nothing between users', async () => {
    const sessionId = async ({ contextValue }) => contextValue.viewer?.sessionId ?? null;
    const apollo = { plugins: [responseCache({ sessionId })] };
    const app = await startApp({}, { imports: [moduleWith(hinted)], apollo });
    const clients = [app.guest, await app.signUp(), await app.signUp()];
    runs = 0;
    const answers = [];
    for (const client of [...clients, ...clients]) answers.push((await client.data('{ hinted }')).hinted);
    expect(answers).toEqual([1, 2, 3, 1, 2, 3]);
  });
});

test('an inline trace is sent when asked for', async () => {
  const app = await startApp({}, { apollo: { plugins: [ApolloServerPluginInlineTrace()] } });
  const { body } = await app.guest
    .with({ 'apollo-federation-include-trace': 'ftv1' })
    .send('{ posts { id } }');
  const { root } = Trace.decode(Buffer.from(body.extensions.ftv1, 'base64'));
  expect(root.child).toMatchObject([{ responseName: 'posts', parentType: 'Query' }]);
});

describe('landing pages', () => {
  test('replace the explorer on every route, and leave the fast path on', async () => {
    const app = await startApp({}, { apollo: { plugins: [ApolloServerPluginLandingPageLocalDefault()] } });
    for (const route of ['/graphql', '/graphql_auth']) {
      const { text, headers, type } = await app.guest.http.get(route).accept('text/html').expect(200);
      expect([type, headers['content-security-policy']]).toEqual(['text/html', "frame-ancestors 'none'"]);
      expect(text).toMatch(/^\s*<!DOCTYPE html>.*embeddable-sandbox/s);
    }
    const { compiled } = app.nest.get(OperationRunner).executor;
    await expect.poll(async () => (await app.guest.data('{ posts { id } }'), compiled.size)).toBe(1);
  });

  test('can be turned off, explorer and all', async () => {
    const app = await startApp({}, { apollo: { plugins: [ApolloServerPluginLandingPageDisabled()] } });
    expect((await app.guest.http.get('/graphql').accept('text/html')).type).toBe('application/json');
  });
});

test('Nest’s request hooks run, also when they are registered after the start', async () => {
  const app = await startApp({}, { imports: [moduleWith(crashing)] });
  const host = app.nest.get(ResolverDecoratorHost);
  const ends = [];
  host.setOnRequestStartHook(({ query }) => query.length);
  host.setOnRequestEndHook((end) => void ends.push(end));
  expect((await app.guest.error('query Crash { crash }')).reason).toBe('INTERNAL_ERROR');
  expect(ends).toMatchObject([{ operationName: 'Crash', state: 21, errors: [{ originalError: FAILURE }] }]);
});
