import { HeaderMap } from '@apollo/server';
import { ConflictException } from '@nestjs/common';
import { Query } from '@nestjs/graphql';
import { Cost } from 'airside';
import { GraphQLError } from 'graphql';
import { beforeAll, describe, expect, test } from 'vitest';
import { DemoData } from '#app/platform/database/demo-data.js';
import { startApp, useApp } from '../support/app.js';
import { moduleWith, publicResolver } from '../support/nest-classes.js';
import { LOGIN, PASSWORD, REGISTER } from '../support/operations.js';

const throwing = (error) => [() => Promise.reject(error()), Query(() => String, { nullable: true })];

const waiting = [];
const imports = [
  moduleWith(
    publicResolver({
      crash: throwing(() => new Error('the password is hunter2')),
      conflict: throwing(() => new ConflictException('Somebody was faster.')),
      teapot: throwing(() => {
        const http = { status: 418, headers: new HeaderMap([['x-brew', 'tea']]) };
        return new GraphQLError('No coffee.', { extensions: { code: 'TEAPOT', http } });
      }),
      expensive: [() => new Promise((resolve) => waiting.push(resolve)), Query(() => String), Cost(150_000)],
    }),
  ),
];

/** Listens to everything, and changes nothing. */
function listener(executed = []) {
  return {
    requestDidStart: async () => ({
      async executionDidStart({ source }) {
        executed.push(source);
        return { willResolveField: () => () => {} };
      },
    }),
  };
}

const MANY = Array.from({ length: 25 }, (_, n) => n);
const TOO_COSTLY = '{ users(limit: 1000) { posts(limit: 1000) { id } } }';
const REQUESTS = {
  'nested lists': { query: '{ posts(limit: 5) { id title user { fullName } category { name } } }' },
  'private fields': { query: '{ users(limit: 3) { id email authenticationToken } }' },
  'a guarded field': { query: '{ me { id email } }' },
  'a null that spreads': { query: '{ auditEvents { totalCount } }' },
  'a masked failure': { query: '{ a: crash b: crash }' },
  'an HttpException': { query: '{ conflict }' },
  'an error with extensions.http': { query: '{ teapot }' },
  'a syntax error': { query: '{ posts {' },
  'an unknown field': { query: '{ postz { id } }' },
  'a bad literal': { query: '{ posts(limit: "x") { id } }' },
  'an unknown operation name': { query: 'query A { __typename }', operationName: 'B' },
  'no document': {},
  'missing variables': { query: LOGIN },
  'a variable that its scalar refuses': {
    query: 'query ($d: DateTime) { flights(airportDeparture: BOS, airportArrival: LAX, endDate: $d) { id } }',
    variables: { d: 'soon' },
  },
  'more bad variables than are told': {
    query: 'query ($ids: [ID!]!) { nodes(ids: $ids) { nodeId: __typename } }',
    variables: { ids: MANY.map(() => true) },
  },
  'a null in a required argument': {
    query: 'query ($id: Int = 1) { user(id: $id) { id } }',
    variables: { id: null },
  },
  'too many keys': { query: '{ __typename }', variables: { a: { ...Array(201).fill(0) } } },
  MAX_COST: { query: TOO_COSTLY },
  MAX_ALIASES: { query: `{ ${[...MANY, ...MANY].map((_, n) => `a${n}: __typename`)} }` },
  introspection: { query: '{ __schema { queryType { name } } }' },
  'a subscription': { query: 'subscription { __typename }' },
  'a wrong password': { query: LOGIN, variables: { email: 'nobody@example.com', password: PASSWORD } },
  'an invalid input': { query: REGISTER, variables: { email: 'nobody', password: 'short' } },
  'an unknown hash': { extensions: { persistedQuery: { version: 1, sha256Hash: 'a'.repeat(64) } } },
  'a batch': [{ query: '{ me { id } }' }, { query: TOO_COSTLY }, { query: '{ nope }' }],
};

function comparable({ status, headers, text }) {
  const own = headers['x-request-id'];
  const kept = Object.entries(headers).filter(([name]) => !['date', 'x-request-id'].includes(name));
  return { status, headers: Object.fromEntries(kept), text: text.replaceAll(own, '<request id>') };
}

describe.each(['apollo', 'devise'])('with ERROR_CODES=%s, both paths give one answer to', (ERROR_CODES) => {
  const settings = { ERROR_CODES, INTROSPECTION: 'authenticated', LOG_LEVEL: 'silent' };
  const executed = [];
  const fast = useApp(settings, { imports });
  const observed = useApp(() => fast.environment, { imports, apollo: { plugins: [listener(executed)] } });
  const callers = [{}, { accept: 'application/graphql-response+json', 'accept-language': 'es' }];

  beforeAll(async () => {
    await fast.nest.get(DemoData).seed();
    callers.push((await fast.signUp()).headers);
  });

  test.each(Object.entries(REQUESTS))('%s', async (_name, body) => {
    for (const headers of callers) {
      const ask = (app) => app.guest.http.post('/graphql').set(headers).send(body).then(comparable);
      expect(await ask(observed)).toEqual(await ask(fast));
    }
  });

  test('requests that Apollo has in fact executed', () => {
    expect(executed).toContain(REQUESTS['nested lists'].query);
    expect(executed).not.toContain(TOO_COSTLY);
  });

  test('an error’s headers, but not its status', async () => {
    const { status, headers, body } = await fast.guest.send('{ teapot }');
    expect([status, headers['x-brew'], body.errors[0].extensions]).toEqual([200, 'tea', { code: 'TEAPOT' }]);
  });
});

describe('expensive operations', () => {
  async function expectFourAtOnce(app) {
    const answers = Promise.all(Array.from({ length: 6 }, () => app.guest.data('{ expensive }')));
    await expect.poll(() => waiting.length).toBe(4);
    await app.guest.data('{ posts { id } }');
    expect(waiting).toHaveLength(4);
    for (const finish of waiting.splice(0)) finish('done');
    await expect.poll(() => waiting.length).toBe(2);
    for (const finish of waiting.splice(0)) finish('done');
    expect(await answers).toEqual(Array(6).fill({ expensive: 'done' }));
  }

  test('run four at a time on the fast path', async () => {
    await expectFourAtOnce(await startApp({}, { imports }));
  });

  test('run four at a time under Apollo, and a plugin that fails keeps no turn', async () => {
    const failing = {
      requestDidStart: async () => ({
        async executionDidStart({ operationName }) {
          if (operationName === 'Fail') throw new Error('the password is hunter2');
        },
      }),
    };
    const app = await startApp({}, { imports, apollo: { plugins: [failing] } });
    for (let run = 0; run < 5; run++) {
      expect(await app.guest.error('query Fail { expensive }')).toEqual({
        message: 'Internal server error',
        code: 'INTERNAL_SERVER_ERROR',
      });
    }
    await expectFourAtOnce(app);
  });
});
