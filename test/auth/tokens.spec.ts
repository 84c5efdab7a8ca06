import { JwtService } from '@nestjs/jwt';
import { expect, onTestFinished, test, vi } from 'vitest';
import { TEST_SETTINGS, useApp } from '../support/app.js';

const app = useApp({ CORS_ORIGINS: 'https://app.example.com' });

const SIX = ['access-token', 'token-type', 'client', 'expiry', 'uid', 'authorization'];
const deviseHeaders = ({ accessToken, client, uid }) => ({ 'access-token': accessToken, client, uid });

test('a token is taken as a bearer, as three headers, and as the base64 value', async () => {
  const user = await app.signUp();
  const { headers } = await user.send('{ me { id } }');
  expect(await app.guest.with(deviseHeaders(user.credentials)).isSignedIn()).toBe(true);
  expect(await app.guest.with({ authorization: headers.authorization }).isSignedIn()).toBe(true);
});

test('the six headers come back on every answer to a session, and pages may read them', async () => {
  const user = await app.signUp();
  const { headers } = await user.with({ origin: 'https://app.example.com' }).send('{ categories { id } }');
  const expected = {
    ...deviseHeaders(user.credentials),
    'token-type': 'Bearer',
    expiry: String(user.credentials.expiry),
  };
  expect(headers).toMatchObject(expected);
  const packed = JSON.parse(Buffer.from(headers.authorization.slice('Bearer '.length), 'base64').toString());
  expect(packed).toEqual(expected);
  expect(Object.keys(packed)).toEqual(SIX.slice(0, 5));
  expect(headers['access-control-expose-headers'].split(', ')).toEqual([...SIX, 'x-request-id']);
});

test('a non-ASCII uid makes the round trip through headers', async () => {
  const user = await app.signUp('zoë.東京@example.com');
  const sent = await fetch(`${user.url}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...user.headers },
    body: '{"query":"{ me { id } }"}',
  });
  const echoed = Object.fromEntries(
    ['access-token', 'client', 'uid'].map((name) => [name, sent.headers.get(name)]),
  );
  const again = await fetch(`${user.url}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...echoed },
    body: '{"query":"{ me { email } }"}',
  });
  expect(await again.json()).toEqual({ data: { me: { email: 'zoë.東京@example.com' } } });
});

test('the client and uid must be the token’s own', async () => {
  const headers = deviseHeaders((await app.signUp()).credentials);
  expect(await app.guest.with({ ...headers, client: 'other' }).isSignedIn()).toBe(false);
  expect(await app.guest.with({ ...headers, uid: 'other@example.com' }).isSignedIn()).toBe(false);
});

test('credentials in a URL are ignored', async () => {
  const query = new URLSearchParams(deviseHeaders((await app.signUp()).credentials));
  expect(await app.guest.at(`/graphql?${query}`).isSignedIn()).toBe(false);
});

test('algorithm, issuer, audience, secret and expiry are pinned', async () => {
  const jwt = new JwtService();
  const claims = jwt.decode((await app.signUp()).credentials.accessToken);
  const accepts = (changes, options = {}) =>
    app.guest
      .bearer(jwt.sign({ ...claims, ...changes }, { secret: TEST_SETTINGS.JWT_SECRET, ...options }))
      .isSignedIn();
  expect(await accepts({})).toBe(true);
  expect(await accepts({}, { algorithm: 'HS512' })).toBe(false);
  expect(await accepts({}, { algorithm: 'none' })).toBe(false);
  expect(await accepts({}, { secret: 'another secret' })).toBe(false);
  expect(await accepts({ iss: 'other' })).toBe(false);
  expect(await accepts({ aud: 'other' })).toBe(false);
  expect(await accepts({ exp: claims.iat - 1 })).toBe(false);
  expect(await accepts({ nbf: claims.iat + 3600 })).toBe(false);
  expect(await accepts({ sid: 'not a session' })).toBe(false);
});

test('a token that has been verified before still expires', async () => {
  const user = await app.signUp();
  expect(await user.isSignedIn()).toBe(true);
  await app.sql(`update sessions set expires_at = now() + interval '60 days' where account_id = $1`, [
    user.id,
  ]);
  vi.useFakeTimers({ toFake: ['Date'], now: user.credentials.expiry * 1000 });
  onTestFinished(() => void vi.useRealTimers());
  expect(await user.isSignedIn()).toBe(false);
});

test.each(['Bearer', 'Bearer a.b.c', 'Bearer W10=', 'Bearer bnVsbA==', 'Basic %%%'])(
  'the header %j means anonymous, and public operations still run',
  async (authorization) => {
    const { body } = await app.guest.with({ authorization }).send('{ categories { id } me { id } }');
    expect(body.data).toEqual({ categories: [], me: null });
    expect(body.errors).toMatchObject([
      { message: 'me requires authentication.', extensions: { code: 'UNAUTHENTICATED' } },
    ]);
  },
);

test('a changed role applies to the next request', async () => {
  const [admin, user] = [await app.signUpAdmin(), await app.signUp()];
  const create = 'mutation ($email: String!) { userCreate(input: { email: $email }) { user { id } } }';
  const setRole = (role) =>
    admin.data(`mutation { userUpdate(input: { id: ${user.id}, role: ${role} }) { user { id } } }`);
  await setRole('ADMIN');
  await user.data(create, { email: 'one@example.com' });
  await setRole('USER');
  expect((await user.error(create, { email: 'two@example.com' })).code).toBe('FORBIDDEN');
});
