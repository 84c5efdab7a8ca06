import { describe, expect, test } from 'vitest';
import { newEmail, useApp } from '../support/app.js';
import { LOGIN, PASSWORD } from '../support/operations.js';

const METRICS_TOKEN = 'a token for the metrics';
const ORIGIN = 'https://client.example';
const CREDENTIAL_HEADERS = ['access-token', 'token-type', 'client', 'expiry', 'uid', 'authorization'];
const PAGES = [
  '/',
  '/posts',
  '/posts/1',
  '/write',
  '/account',
  '/sign-in',
  '/sign-up',
  '/forgot-password',
  '/reset-password',
  '/confirm',
  '/unlock',
];
const STRICT_HEADERS = {
  'cache-control': 'no-store',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
  'content-security-policy': expect.stringContaining("default-src 'none'"),
  'x-request-id': expect.stringMatching(/./),
};

const app = useApp({ METRICS_TOKEN, CORS_ORIGINS: ORIGIN });

describe('routes', () => {
  test.each([
    ...PAGES.map((path) => [path, 'text/html']),
    ['/mailbox', 'text/html'],
    ['/graphql', 'text/html', { accept: 'text/html' }],
    ['/graphql?query={__typename}', 'application/json', { 'apollo-require-preflight': 'true' }],
    ['/explorer/start.js', 'text/javascript'],
    ['/explorer/vendor/react.js', 'text/javascript'],
    ['/explorer/vendor/react-dom.js', 'text/javascript'],
    ['/explorer/vendor/graphiql.js', 'text/javascript'],
    ['/explorer/vendor/graphiql.css', 'text/css'],
    ['/health', 'application/json'],
    ['/health/ready', 'application/json'],
    ['/metrics', 'text/plain', { authorization: `Bearer ${METRICS_TOKEN}` }],
  ])('GET %s answers with %s', async (path, type, headers = {}) => {
    const response = await app.guest.http.get(path).set(headers);
    expect(response).toMatchObject({ status: 200, type, headers: STRICT_HEADERS });
  });

  test("the pages' assets are under /assets/, and cached for good", async () => {
    const [asset] = /\/assets\/[^"]+/.exec((await app.guest.http.get('/')).text);
    await app.guest.http
      .get(asset)
      .expect(200)
      .expect('cache-control', /immutable/);
  });

  test.each(['/health', '/health/ready'])('%s says ok', async (path) => {
    expect((await app.guest.http.get(path)).body).toMatchObject({ status: 'ok' });
  });

  test('POST /graphql takes an operation, or a batch', async () => {
    const operation = { query: '{ __typename }' };
    const answer = { data: { __typename: 'Query' } };
    const post = (body) => app.guest.http.post('/graphql').send(body);
    expect(await post(operation)).toMatchObject({ status: 200, body: answer, headers: STRICT_HEADERS });
    expect(await post([operation, operation])).toMatchObject({ status: 200, body: [answer, answer] });
  });
});

describe('headers', () => {
  test("a login sends graphql_devise's six, which sign a request in", async () => {
    const { email } = await app.signUp();
    const { headers, body } = await app.guest.send(LOGIN, { email, password: PASSWORD });
    const { accessToken, client, uid, expiry } = body.data.userLogin.credentials;
    const three = { 'access-token': accessToken, client, uid };
    expect(headers).toMatchObject({ ...three, 'token-type': 'Bearer', expiry: String(expiry) });
    expect(await app.guest.with(three).isSignedIn()).toBe(true);
    expect(await app.guest.with({ authorization: headers.authorization }).isSignedIn()).toBe(true);
    expect(await app.guest.bearer(accessToken).isSignedIn()).toBe(true);
  });

  test('a listed origin may read them', async () => {
    const { headers } = await app.guest.with({ origin: ORIGIN }).send('{ __typename }');
    expect(headers['access-control-allow-origin']).toBe(ORIGIN);
    expect(headers['access-control-expose-headers'].split(/, ?/)).toEqual(
      expect.arrayContaining([...CREDENTIAL_HEADERS, 'x-request-id']),
    );
  });

  test("Apollo Studio's preflight is answered", async () => {
    const origin = 'https://studio.apollographql.com';
    const response = await app.guest.http.options('/graphql').set({
      origin,
      'access-control-request-method': 'POST',
      'access-control-request-headers': 'content-type,access-token',
      'access-control-request-private-network': 'true',
    });
    expect(response.status).toBe(204);
    expect(response.headers).toMatchObject({
      'access-control-allow-origin': origin,
      'access-control-allow-methods': expect.stringContaining('POST'),
      'access-control-allow-headers': expect.stringContaining('access-token'),
      'access-control-allow-private-network': 'true',
      'access-control-max-age': '7200',
    });
  });

  test('accept-language chooses the language of an error', async () => {
    const messageIn = async (language) => {
      const client = app.guest.with({ 'accept-language': language });
      return (await client.error(LOGIN, { email: newEmail(), password: PASSWORD })).message;
    };
    expect(await messageIn('es')).not.toBe(await messageIn('en'));
  });
});

describe('production', () => {
  const production = useApp({ NODE_ENV: 'production' });

  test('asks for HTTPS', async () => {
    await production.guest.http.get('/health').expect('strict-transport-security', 'max-age=31536000');
  });
});
