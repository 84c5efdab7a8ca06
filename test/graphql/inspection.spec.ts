import { getIntrospectionQuery } from 'graphql';
import { describe, expect, test } from 'vitest';
import { useApp } from '../support/app.js';

const INTROSPECTION = getIntrospectionQuery();

const preflight = (app, origin) =>
  app.guest.http.options('/graphql').set({
    origin,
    'access-control-request-method': 'POST',
    'access-control-request-headers': 'content-type',
    'access-control-request-private-network': 'true',
  });

describe('in development', () => {
  const app = useApp();

  test('anyone can introspect, and a browser gets the explorer', async () => {
    expect((await app.guest.data(INTROSPECTION)).__schema.queryType.name).toBe('Query');
    await app.guest.http.get('/graphql').accept('text/html').expect(200).expect('content-type', /html/);
    await app.guest.http.get('/health').expect(200, { status: 'ok' });
  });

  test('Apollo Studio passes the private-network preflight, and other sites do not', async () => {
    expect((await preflight(app, 'https://studio.apollographql.com')).headers).toMatchObject({
      'access-control-allow-origin': 'https://studio.apollographql.com',
      'access-control-allow-private-network': 'true',
    });
    const { headers } = await preflight(app, 'https://other.example');
    expect(headers['access-control-allow-origin']).toBeUndefined();
    expect(headers['access-control-allow-private-network']).toBeUndefined();
  });
});

describe('in production', () => {
  const app = useApp({ NODE_ENV: 'production' });

  test('introspection needs a session, however it is spelled', async () => {
    expect((await app.guest.error(INTROSPECTION)).code).toBe('UNAUTHENTICATED');
    expect(
      (await app.guest.error('{ ...F } fragment F on Query { t: __type(name: "User") { name } }')).code,
    ).toBe('UNAUTHENTICATED');
    expect((await app.guest.error('{ postz { id } }')).message).not.toContain('Did you mean');
    expect((await (await app.signUp()).data(INTROSPECTION)).__schema.queryType.name).toBe('Query');
  });

  test('there is no explorer, and Apollo Studio is not let in unasked', async () => {
    expect((await app.guest.http.get('/graphql').accept('text/html')).type).not.toContain('html');
    expect(
      (await preflight(app, 'https://studio.apollographql.com')).headers['access-control-allow-origin'],
    ).toBeUndefined();
  });
});

describe('INTROSPECTION=off', () => {
  const app = useApp({ INTROSPECTION: 'off' });

  test('refuses admins too, but leaves __typename', async () => {
    const admin = await app.signUpAdmin();
    expect((await admin.error(INTROSPECTION)).reason).toBe('INTROSPECTION_OFF');
    expect(await admin.data('{ __typename }')).toEqual({ __typename: 'Query' });
  });
});
