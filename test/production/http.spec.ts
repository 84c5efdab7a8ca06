import { ApolloClient, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { PersistedQueryLink } from '@apollo/client/link/persisted-queries';
import { auditServer } from 'graphql-http';
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { useApp } from '../support/app.js';

const app = useApp({ NODE_ENV: 'production', INTROSPECTION: 'public' });

const USER = 'query ($id: Int! = 404) { user(id: $id) { id } }';

test.each(['/graphql', '/graphql_auth'])(
  '%s passes the graphql-http audit, but for what needs CSRF prevention off',
  async (route) => {
    const results = await auditServer({ url: app.guest.url + route });
    expect(results.filter(({ status }) => status !== 'ok').map(({ name }) => name)).toEqual([
      'MAY accept application/x-www-form-urlencoded formatted GET requests',
      'MAY allow URL-encoded JSON string {variables} parameter in GETs when accepting application/graphql-response+json',
      'MAY allow URL-encoded JSON string {variables} parameter in GETs when accepting application/json',
    ]);
    expect(results).toHaveLength(61);
  },
);

test('GET runs queries and never mutations, and a form cannot post one', async () => {
  const get = (query) => app.guest.http.get('/graphql').set('apollo-require-preflight', '1').query({ query });
  await get('{ categories { id } }').expect(200, { data: { categories: [] } });
  await get('mutation { signOut(input: {}) { success } }').expect(405);
  await app.guest.http.post('/graphql').type('form').send({ query: '{ __typename }' }).expect(400);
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
