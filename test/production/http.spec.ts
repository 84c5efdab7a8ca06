import { ApolloClient, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { BatchHttpLink } from '@apollo/client/link/batch-http';
import { PersistedQueryLink } from '@apollo/client/link/persisted-queries';
import { Client as UrqlClient, fetchExchange } from '@urql/core';
import { auditServer } from 'graphql-http';
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { CREATE_POST, LOGOUT } from '../support/operations.js';

const app = useApp({ NODE_ENV: 'production', INTROSPECTION: 'public' });

const USER = 'query ($id: Int! = 404) { user(id: $id) { id } }';

test.each(['/graphql', '/graphql_auth'])('%s passes the whole graphql-http audit', async (route) => {
  const results = await auditServer({ url: app.guest.url + route });
  expect(results.filter(({ status }) => status !== 'ok').map(({ name }) => name)).toEqual([]);
  expect(results).toHaveLength(61);
});

test('GET runs queries and never mutations, and a form cannot post one', async () => {
  const get = (query) => app.guest.http.get('/graphql').query({ query });
  await get('{ categories { id } }').expect(200, { data: { categories: [] } });
  await get('mutation { signOut(input: {}) { success } }').expect(405);
  await app.guest.http.post('/graphql').type('form').send({ query: '{ __typename }' }).expect(400);
  await app.guest.http.post('/graphql').type('text').send('{"query":"{ __typename }"}').expect(400);
});

test('a GET is not signed in by anything that a browser adds to it', async () => {
  const { credentials } = await app.signUp();
  const { body } = await app.guest.http
    .get('/graphql')
    .set('cookie', `access-token=${credentials.accessToken}`)
    .query({ query: '{ me { id } }', 'access-token': credentials.accessToken });
  expect(body.errors[0].extensions.code).toBe('UNAUTHENTICATED');
});

test('urql, as installed, runs queries and mutations', async () => {
  const user = await app.signUp();
  const methods = [];
  const client = new UrqlClient({
    url: `${app.guest.url}/graphql`,
    exchanges: [fetchExchange],
    fetchOptions: { headers: user.headers },
    fetch: (url, init) => (methods.push(init.method), fetch(url, init)),
  });
  const created = await client.mutation(CREATE_POST, { input: { title: 'From urql', content: 'C' } });
  const read = await client.query('query ($id: ID!) { me { email } post(id: $id) { title } }', {
    id: created.data.postCreate.post.id,
  });
  expect([read.error, read.data]).toEqual([
    undefined,
    { me: { email: user.email }, post: { title: 'From urql' } },
  ]);
  expect(methods).toEqual(['POST', 'GET']);
});

test("two large queries pass together over Apollo's BatchHttpLink", async () => {
  let requests = 0;
  const client = new ApolloClient({
    cache: new InMemoryCache(),
    link: new BatchHttpLink({
      uri: `${app.guest.url}/graphql`,
      fetch: (url, init) => (requests++, fetch(url, init)),
    }),
  });
  const fields = 'id airline flightNumber recordedAt departsAt arrivesAt totalPrice currency stops duration';
  const faresTo = (airport) =>
    client.query({
      query: gql(`{ flights(airportDeparture: BOS, airportArrival: ${airport}) { ${fields} } }`),
    });
  const answers = await Promise.all([faresTo('LAX'), faresTo('SFO')]);
  expect([requests, answers.map(({ data }) => data)]).toEqual([1, [{ flights: [] }, { flights: [] }]]);
});

test('the headers of a batch carry what its operations did to the session, in any order', async () => {
  const batch = (user, queries) =>
    user.http
      .post('/graphql')
      .set(user.headers)
      .send(queries.map((query) => ({ query })));
  const refresh = 'mutation { userRefreshSession { credentials { accessToken } } }';
  const refreshed = await batch(await app.signUp(), [refresh, '{ me { id } }']);
  expect(refreshed.headers['access-token']).toBe(
    refreshed.body[0].data.userRefreshSession.credentials.accessToken,
  );
  const loggedOut = await batch(await app.signUp(), [LOGOUT, '{ categories { id } }']);
  expect([loggedOut.body[0].errors, loggedOut.headers['access-token']]).toEqual([undefined, undefined]);
});

test('every response has the security headers, and none may be cached', async () => {
  const user = await app.signUp();
  const responses = [
    await user.send('{ me { id } }'),
    await user.http
      .get('/graphql')
      .set({ ...user.headers, 'apollo-require-preflight': '1' })
      .query({ query: '{ me { id } }' }),
    await user.http.post('/graphql').type('json').send('{broken'),
    await user.http.post('/nowhere'),
  ];
  expect(responses.map(({ status }) => status)).toEqual([200, 200, 400, 404]);
  for (const { headers } of responses) {
    expect(headers).toMatchObject({
      'cache-control': 'no-store',
      'content-security-policy': expect.stringContaining("default-src 'none'"),
      'strict-transport-security': expect.any(String),
      'x-content-type-options': 'nosniff',
    });
  }
});

test('variables may be a JSON string, and a batch an array or `_json`, as graphql_devise clients send them', async () => {
  const { id } = await app.signUp();
  const post = async (body) => (await app.guest.http.post('/graphql').send(body)).body;
  const [found, none] = [{ data: { user: { id: String(id) } } }, { data: { user: null } }];
  const batch = [{ id }, JSON.stringify({ id }), JSON.stringify(JSON.stringify({ id })), '', 'null'].map(
    (variables) => ({ query: USER, variables }),
  );
  expect(await post(batch)).toEqual([found, found, found, none, none]);
  expect(await post({ _json: batch.slice(1, 2) })).toEqual([found]);
  expect(await post(batch[1])).toEqual(found);
  expect(await post([])).toEqual([]);
  await app.guest.http.post('/graphql').send({ query: USER, variables: '{broken' }).expect(400);
});

test.each([false, true])(
  'a real Apollo Client uses automatic persisted queries (over GET: %s)',
  async (useGETForHashedQueries) => {
    const sentDocument = [];
    const http = new HttpLink({
      uri: `${app.guest.url}/graphql`,
      fetch: (url, init) => (
        sentDocument.push(`${url}${init.body}`.includes('categories')),
        fetch(url, init)
      ),
    });
    const sha256 = (text) => createHash('sha256').update(text).digest('hex');
    const client = new ApolloClient({
      cache: new InMemoryCache(),
      link: new PersistedQueryLink({ sha256, useGETForHashedQueries }).concat(http),
    });
    const query = gql(`query Get${useGETForHashedQueries} { categories { id } }`);
    for (let run = 0; run < 2; run++)
      expect((await client.query({ query, fetchPolicy: 'no-cache' })).data).toEqual({ categories: [] });
    expect(sentDocument).toEqual([false, true, false]);
  },
);
