import { getIntrospectionQuery } from 'graphql';
import { describe, expect, test } from 'vitest';
import { OperationRunner } from '#app/platform/graphql/execution/operation-runner.js';
import { DocumentLimits } from '#app/platform/graphql/limits/document-limits.js';
import { newEmail, useApp } from '../support/app.js';
import { LOGIN } from '../support/operations.js';
import { statementsDuring } from '../support/statements.js';

const range = (length, text) => Array.from({ length }, (_, n) => text(n)).join(' ');

describe('a request', () => {
  const app = useApp();

  const bomb = `{ users(limit: 1) { ...f0 } } ${range(40, (n) => `fragment f${n} on User { ...f${n + 1} ...f${n + 1} }`)} fragment f40 on User { id }`;

  test.each([
    ['10,000 nested selections', `${'{a'.repeat(10_000)}${'}'.repeat(10_000)}`, 'MAX_DEPTH'],
    ['10,000 nested lists', `{ nodes(ids: ${'['.repeat(10_000)}${']'.repeat(10_000)}) { id } }`, 'MAX_DEPTH'],
    [
      'a chain of 1,000 fragments',
      `{ ...f0 } ${range(1000, (n) => `fragment f${n} on Query { ...f${n + 1} }`)}`,
      'MAX_DEPTH',
    ],
    [
      'depth hidden in a fragment',
      `{ me { ...deep } } fragment deep on User { ${'posts(limit: 1) { user { '.repeat(6)} id ${'} } '.repeat(6)} }`,
      'MAX_DEPTH',
    ],
    ['a fragment bomb', bomb, 'MAX_FIELDS'],
    ['a bomb that nothing uses', bomb.replace('...f0', 'id'), 'MAX_FIELDS'],
    ['one field 1,000 times', `{ me { ${'id '.repeat(1000)} } }`, 'MAX_FIELDS'],
    ['20,000 directives', `{ me ${'@a '.repeat(20_000)} }`, 'MAX_TOKENS'],
    ['31 aliases', `{ ${range(31, (n) => `a${n}: me { id }`)} }`, 'MAX_ALIASES'],
    [
      'aliases multiplied by a fragment',
      `{ ${range(6, (n) => `a${n}: me { ...f }`)} } fragment f on User { ${range(6, (n) => `b${n}: id`)} }`,
      'MAX_ALIASES',
    ],
    ['300,000 lines', `${'#\n'.repeat(300_000)}{ me { id } }`, 'TOO_MANY_LINES'],
    ['a very long alias', `{ users { ${'a'.repeat(101)}: id } }`, 'NAME_TOO_LONG'],
    ['copies of the schema', `{ ${range(4, (n) => `a${n}: __schema { types { name } }`)} }`, 'MAX_ALIASES'],
    ['copies of its types', `{ __schema { ${range(4, (n) => `a${n}: types { name }`)} } }`, 'MAX_ALIASES'],
    [
      'thousands of errors',
      `{ users(limit: 1000) { ${range(2, (n) => `a${n}: authenticationToken`)} } }`,
      'MAX_COST',
    ],
    ['many airport searches', `{ ${range(30, (n) => `a${n}: airports(search: "a") { code }`)} }`, 'MAX_COST'],
    ['lists that multiply', '{ users { posts { user { posts { id } } } } }', 'MAX_COST'],
    [
      'null limits',
      '{ users(limit: null) { posts(limit: null) { user { posts(limit: null) { id } } } } }',
      'MAX_COST',
    ],
    [
      'a negative limit for credit',
      '{ a: users(limit: -1000) { posts(limit: 1000) { id } } users(limit: 1000) { posts(limit: 100) { id } } }',
      'MAX_COST',
    ],
    [
      'a connection',
      '{ usersConnection(last: 1000) { edges { node { ... on User { posts(limit: 100) { id } } } } } }',
      'MAX_COST',
    ],
    [
      'many nodes',
      `{ nodes(ids: [${range(1000, String)}]) { ... on User { posts(limit: 100) { id } } } }`,
      'MAX_COST',
    ],
  ])('with %s is refused before any statement', async (_name, query, reason) => {
    const user = await app.signUp();
    const statements = await statementsDuring(app, async () => {
      for (const route of reason === 'MAX_COST' ? ['/graphql'] : ['/graphql', '/graphql_auth']) {
        expect(await user.at(route).error(query)).toMatchObject({ code: 'BAD_USER_INPUT', reason });
      }
    });
    expect(statements).toBe(0);
  });

  test('is costed with its variables and their defaults', async () => {
    const query = 'query ($n: Int = 1000) { users(limit: $n) { posts(limit: $n) { id } } }';
    expect(await app.guest.data(query, { n: 10 })).toHaveProperty('users');
    expect((await app.guest.error(query, { n: 500 })).reason).toBe('MAX_COST');
    expect((await app.guest.error(query)).reason).toBe('MAX_COST');
  });

  test('has a limit on the keys of its variables, at any depth', async () => {
    const query = 'query ($s: FareSearch!) { fareInsight(search: $s) { days } }';
    const wide = Object.fromEntries(Array.from({ length: 20_000 }, (_, n) => [`k${n}`, 1]));
    expect((await app.guest.error(query, { s: wide })).reason).toBe('TOO_MANY_KEYS');
    expect((await app.guest.error(query, { s: [{ ['k'.repeat(101)]: 1 }] })).reason).toBe('NAME_TOO_LONG');
    const deep = `{"query":"${query}","variables":{"s":${'['.repeat(50_000)}${']'.repeat(50_000)}}}`;
    const { body } = await app.guest.http.post('/graphql').type('json').send(deep);
    expect(body.errors[0].extensions.code).toBe('BAD_USER_INPUT');
  });

  test('over GET has the same limits', async () => {
    const { body } = await app.guest.http
      .get('/graphql')
      .set('apollo-require-preflight', '1')
      .query({ query: bomb });
    expect(body.errors[0].extensions.reason).toBe('MAX_FIELDS');
  });

  test('as a batch is limited in size, and each operation has its own cost', async () => {
    const batch = async (size, query) =>
      (await app.guest.http.post('/graphql').send(Array(size).fill({ query }))).body;
    const reasons = (answers) => answers.map(({ errors }) => errors?.[0].extensions.reason);
    expect((await batch(11, '{ __typename }')).errors[0].extensions.reason).toBe('MAX_BATCH');
    for (const query of ['{ __schema { types { name } } }', '{ users(limit: 800) { posts { id } } }'])
      expect(reasons(await batch(10, query))).toEqual(Array(10).fill(undefined));
    const costly = '{ users(limit: 800) { posts(limit: 800) { id } } }';
    expect(reasons(await batch(2, costly))).toEqual(['MAX_COST', 'MAX_COST']);
  });

  test('cannot hide a batch inside a batch', async () => {
    const { status, body } = await app.guest.http.post('/graphql').send([[{ query: '{ __typename }' }]]);
    expect([status, body]).toEqual([
      400,
      [{ errors: [expect.objectContaining({ extensions: { code: 'BAD_REQUEST' } })] }],
    ]);
  });

  test('with too large a body gets 413', async () => {
    const { status, body } = await app.guest.send('{ __typename }', { padding: 'x'.repeat(1_050_000) });
    expect([status, body.errors[0].message]).toEqual([413, 'Request body is too large']);
  });

  test('that real clients send passes, and a fragment cycle is a validation error', async () => {
    const everything = {
      descriptions: true,
      specifiedByUrl: true,
      directiveIsRepeatable: true,
      inputValueDeprecation: true,
    };
    const { __type } = await app.guest.data('{ __type(name: "Flight") { fields { name } } }');
    const queries = [
      getIntrospectionQuery(everything),
      `{ flights(airportDeparture: BOS, airportArrival: LAX) { ${__type.fields.map(({ name }) => name)} } }`,
      '{ posts(limit: 1000) { id title content user { fullName } category { name } } users { posts { id title content } } }',
    ];
    for (const query of queries) expect((await app.guest.send(query)).body.errors).toBeUndefined();
    expect((await app.guest.error('{ ...a } fragment a on Query { ...a }')).code).toBe(
      'GRAPHQL_VALIDATION_FAILED',
    );
  });

  test('is remembered within bounds, however many distinct documents come', async () => {
    const padding = `# ${'x'.repeat(4000)}\n`;
    for (let n = 0; n < 100; n++)
      await Promise.all([1, 2, 3, 4, 5].map(() => app.guest.data(`${padding}{ a${n}: __typename }`)));
    for (const cache of [
      app.nest.get(DocumentLimits).accepted,
      app.nest.get(OperationRunner).executor.compiled,
    ]) {
      expect(cache.size).toBeGreaterThan(0);
      expect(cache.size).toBeLessThan(80);
    }
  });
});

describe('a full hashing queue', () => {
  const app = useApp({ BCRYPT_COST: '11', BCRYPT_QUEUE: '1' });

  test('sheds logins with an error that says to retry, and recovers', async () => {
    const { email } = await app.signUp();
    const errors = await Promise.all(
      Array.from({ length: 20 }, () => app.guest.error(LOGIN, { email: newEmail(), password: 'x' })),
    );
    expect(errors).toContainEqual(
      expect.objectContaining({ code: 'SERVICE_UNAVAILABLE', reason: 'BUSY', retryAfter: 1 }),
    );
    await app.logIn(email);
  });
});
