import { JwtService } from '@nestjs/jwt';
import { AirsideModule } from 'airside';
import { parseSetCookie } from 'cookie';
import {
  calculateJwkThumbprint,
  createRemoteJWKSet,
  decodeJwt,
  decodeProtectedHeader,
  exportJWK,
  jwtVerify,
  SignJWT,
  UnsecuredJWT,
} from 'jose';
import { generateKeyPairSync } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { inspect } from 'node:util';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { tokenDigest } from '#app/auth/links/account-token.entity.js';
import { JwtStrategy } from '#app/auth/sessions/jwt.strategy.js';
import { loadSettings } from '#app/platform/config/settings.js';
import { testEnvironment } from '#app/testing/test-environment.js';
import { startApp, TEST_SETTINGS, useApp } from '../support/app.js';
import { scratchFolder } from '../support/cli.js';
import { LOGOUT } from '../support/operations.js';
import { ADAPTERS, startOwnApp } from '../support/own-app.js';

const JWKS = '/.well-known/jwks.json';
const ME = '{ me { id } }';
const { JWT_SECRET } = TEST_SETTINGS;

const pemOf = (key, options = {}) =>
  key.export({ format: 'pem', type: key.type === 'public' ? 'spki' : 'pkcs8', ...options });

async function newKey() {
  const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  const jwk = await exportJWK(publicKey);
  const kid = await calculateJwkThumbprint(jwk);
  return { privateKey, publicKey, jwk, kid, pem: pemOf(privateKey), publicPem: pemOf(publicKey) };
}

const [first, second, stranger] = await Promise.all([newKey(), newKey(), newKey()]);

/** Another service, which keeps the keys that it has fetched. */
function serviceOf(app) {
  const keys = createRemoteJWKSet(new URL(JWKS, app.guest.url), { cooldownDuration: 600_000 });
  const options = { algorithms: ['RS256'], issuer: 'airside', audience: 'airside' };
  return async (token) => (await jwtVerify(token, keys, options)).payload;
}

async function answerTo(client) {
  const { body, headers } = await client.send(ME);
  expect(body.errors).toBeUndefined();
  return headers['access-token'];
}

function watch(object, method) {
  const calls = vi.spyOn(object, method);
  onTestFinished(() => calls.mockRestore());
  return calls;
}

describe('with a private key', () => {
  const app = useApp({ JWT_PRIVATE_KEY: first.pem, JWT_ACCEPTED_KEYS: second.pem + first.publicPem });

  async function signUp() {
    const user = await app.signUp();
    const token = user.credentials.accessToken;
    const signed = (header, key) => new SignJWT(decodeJwt(token)).setProtectedHeader(header).sign(key);
    return { user, token, signed };
  }

  test('another service checks a token, and does not see a logout', async () => {
    const { user, token } = await signUp();
    const check = serviceOf(app);
    expect(decodeProtectedHeader(token)).toEqual({ alg: 'RS256', typ: 'JWT', kid: first.kid });
    expect(await check(token)).toMatchObject({ sub: String(user.id), kind: 'user' });

    await user.data(LOGOUT);
    expect(await user.isSignedIn()).toBe(false);
    expect(await check(token)).toMatchObject({ sub: String(user.id) });
  });

  test('each key is published once, with its public parts alone', async () => {
    const { body } = await app.guest.http
      .get(JWKS)
      .expect(200)
      .expect('cache-control', 'public, max-age=300');
    const keys = [first, second].map(({ jwk: { n, e }, kid }) => ({
      kty: 'RSA',
      use: 'sig',
      alg: 'RS256',
      kid,
      n,
      e,
    }));
    expect(body).toEqual({ keys });
  });

  test('the public key is no HMAC secret, however it is spelt', async () => {
    const { signed } = await signUp();
    const { publicKey, publicPem, jwk, kid } = first;
    const spellings = [
      publicPem,
      publicPem.trim(),
      publicPem.replaceAll('\n', '\\n'),
      pemOf(publicKey, { type: 'pkcs1' }),
      publicKey.export({ format: 'der', type: 'spki' }),
      publicKey.export({ format: 'der', type: 'pkcs1' }),
      JSON.stringify(jwk),
      jwk.n,
      Buffer.from(jwk.n, 'base64url'),
    ];
    for (const spelling of spellings) {
      for (const header of [{ alg: 'HS256' }, { alg: 'HS256', kid }, { alg: 'HS512', kid }]) {
        const forged = await signed(header, Buffer.from(spelling));
        expect(await app.guest.bearer(forged).isSignedIn()).toBe(false);
      }
    }
  });

  test('a token chooses neither its algorithm nor its key', async () => {
    const { token, signed } = await signUp();
    const { kid, privateKey } = first;
    const genuine = await signed({ alg: 'RS256', kid }, privateKey);
    expect(await app.guest.bearer(genuine).isSignedIn()).toBe(true);

    const withHeader = (text) => token.replace(/^[^.]+/, Buffer.from(text).toString('base64url'));
    const refused = {
      unsigned: new UnsecuredJWT(decodeJwt(token)).encode(),
      none: withHeader(JSON.stringify({ alg: 'none', kid })),
      nullHeader: withHeader('null'),
      brokenHeader: withHeader('{'),
      noSignature: token.replace(/[^.]+$/, ''),
      spareBits: token.slice(0, -1) + String.fromCharCode(token.charCodeAt(token.length - 1) + 1),
      otherHash: await signed({ alg: 'RS512', kid }, privateKey),
      otherPadding: await signed({ alg: 'PS256', kid }, privateKey),
      noKid: await signed({ alg: 'RS256' }, privateKey),
      wrongKid: await signed({ alg: 'RS256', kid: second.kid }, privateKey),
      stranger: await signed({ alg: 'RS256', kid }, stranger.privateKey),
      jwk: await signed({ alg: 'RS256', kid: stranger.kid, jwk: stranger.jwk }, stranger.privateKey),
      jku: await signed({ alg: 'RS256', kid, jku: app.guest.url + JWKS }, privateKey),
    };
    for (const [name, forged] of Object.entries(refused))
      expect(await app.guest.bearer(forged).isSignedIn(), name).toBe(false);
  });

  test('a forged token costs one verification, and none if it names no known key', async () => {
    const { signed } = await signUp();
    const verifications = watch(app.nest.get(JwtStrategy), 'claimsOf');
    for (const kid of [stranger.kid, '__proto__', second.kid])
      await app.guest.bearer(await signed({ alg: 'RS256', kid }, stranger.privateKey)).isSignedIn();
    expect(verifications).toHaveBeenCalledTimes(1);
  });

  test('clients that keep an old, a lagging or an imported token cost one signature in all', async () => {
    const { user, token, signed } = await signUp();
    const { client, uid } = user.credentials;
    const imported = 'i'.repeat(22);
    await app.sql(
      'update sessions set generation = 1, issued_at = now(), imported_tokens = $1 where client = $2',
      [[tokenDigest(imported)], client],
    );
    const callers = [
      app.guest.bearer(token),
      app.guest.bearer(await signed({ alg: 'HS256' }, Buffer.from(JWT_SECRET))),
      app.guest.bearer(await signed({ alg: 'RS256', kid: second.kid }, second.privateKey)),
      app.guest.with({ 'access-token': imported, client, uid }),
    ];
    const signatures = watch(app.nest.get(JwtService), 'sign');
    const answers = await Promise.all([...callers, ...callers].map(answerTo));
    expect(new Set(answers).size).toBe(1);
    expect(await serviceOf(app)(answers[0])).toMatchObject({ gen: 1 });
    expect(signatures).toHaveBeenCalledTimes(1);
  });

  test('a cookie under the secret is replaced, once', async () => {
    const { token, signed } = await signUp();
    const cookiesFor = async (value) => {
      const page = app.guest.with({
        origin: TEST_SETTINGS.PUBLIC_URL,
        cookie: `airside-session=${value}`,
      });
      const { body, headers } = await page.send(ME);
      expect(body.errors).toBeUndefined();
      return (headers['set-cookie'] ?? []).map((line) => parseSetCookie(line).value);
    };
    expect(await cookiesFor(await signed({ alg: 'HS256' }, Buffer.from(JWT_SECRET)))).toEqual([token]);
    expect(await cookiesFor(token)).toEqual([]);
  });
});

test('from the secret to a key and on to the next, neighbouring steps accept each other', async () => {
  const before = await startApp();
  await before.guest.http.get(JWKS).expect(404);
  const step = (settings) => startApp({ DATABASE_URL: before.environment.DATABASE_URL, ...settings });
  const production = { NODE_ENV: 'production', JWT_SECRET: '' };
  const steps = [
    before,
    await step({ JWT_ACCEPTED_KEYS: first.publicPem }),
    await step({ JWT_PRIVATE_KEY: first.pem }),
    await step({ ...production, JWT_PRIVATE_KEY: first.pem, JWT_ACCEPTED_KEYS: second.publicPem }),
    await step({ ...production, JWT_PRIVATE_KEY: second.pem, JWT_ACCEPTED_KEYS: first.pem }),
    await step({ ...production, JWT_PRIVATE_KEY: second.pem }),
  ];

  const tokens = [(await before.signUp()).credentials.accessToken];
  for (const server of steps.slice(1)) tokens.push(await answerTo(server.guest.bearer(tokens.at(-1))));
  const kids = tokens.map((token) => decodeProtectedHeader(token).kid);
  expect(kids).toEqual([undefined, undefined, first.kid, first.kid, second.kid, second.kid]);

  // A server that is one step behind takes the newer token, and signs what the other servers of its key sign.
  for (const [index, server] of steps.slice(0, -1).entries())
    expect(await answerTo(server.guest.bearer(tokens[index + 1]))).toBe(tokens[index]);
  expect(await answerTo(steps[2].guest.bearer(tokens[0]))).toBe(tokens[3]);

  // So does a service that fetched the keys a step earlier.
  for (const index of [2, 4])
    expect(await serviceOf(steps[index - 1])(tokens[index])).toMatchObject({ gen: 0 });

  expect(await steps[3].guest.bearer(tokens[0]).isSignedIn()).toBe(false);
  expect(await steps[5].guest.bearer(tokens[2]).isSignedIn()).toBe(false);
  await expect(serviceOf(steps[5])(tokens[2])).rejects.toThrow('no applicable key');
}, 60_000);

test.each(Object.keys(ADAPTERS))("an application's own server on %s publishes the keys", async (adapter) => {
  const app = await startOwnApp((environment) => ({ imports: [AirsideModule.forRoot({ environment })] }), {
    adapter,
    settings: { JWT_PRIVATE_KEY: first.pem, JWT_SECRET: '' },
    setUp: (nest) => nest.setGlobalPrefix('api'),
  });
  const user = await app.signUp();
  expect(await serviceOf(app)(user.credentials.accessToken)).toMatchObject({ sub: String(user.id) });
  await app.guest.http
    .get(JWKS)
    .expect('cache-control', 'public, max-age=300')
    .expect('content-type', /^application\/json/);
});

describe('the settings', () => {
  test.each([
    ['PKCS #1', pemOf(first.privateKey, { type: 'pkcs1' })],
    ['literal \\n', first.pem.replaceAll('\n', '\\n')],
    ['literal \\r\\n', first.pem.replaceAll('\n', '\\r\\n')],
    ['spaces for line breaks', first.pem.replaceAll('\n', ' ')],
    ['quotes', JSON.stringify(first.pem)],
  ])('a key is read with %s', (_name, text) => {
    const settings = loadSettings({
      JWT_PRIVATE_KEY: text,
      JWT_ACCEPTED_KEYS: `${text}, ${second.publicPem}`,
    });
    expect(pemOf(settings.JWT_PRIVATE_KEY)).toBe(first.pem);
    expect(settings.JWT_ACCEPTED_KEYS.map((key) => pemOf(key))).toEqual([first.publicPem, second.publicPem]);
  });

  const generated = (type, options) => pemOf(generateKeyPairSync(type, options).privateKey);
  const locked = { cipher: 'aes-256-cbc', passphrase: 'hunter2' };
  // The third line of a key's text lies within its modulus.
  const mismatched = first.pem.split('\n').with(2, second.pem.split('\n')[2]).join('\n');
  const BAD_KEYS = [
    ['must be PEM text', '/run/secrets/hunter2.pem'],
    ['must be PEM text', first.pem + second.pem.slice(0, 500)],
    ['has a key that cannot be read', first.pem.split('\n').toSpliced(1, 3).join('\n')],
    ['must have at least 2048 bits, not 1024', generated('rsa', { modulusLength: 1024 })],
    ['must be RSA, not ec', generated('ec', { namedCurve: 'P-256' })],
    ['must be RSA, not rsa-pss', generated('rsa-pss', { modulusLength: 1024 })],
    ['must not be encrypted', pemOf(first.privateKey, locked)],
    ['must not be encrypted', pemOf(first.privateKey, { ...locked, type: 'pkcs1' })],
  ];

  test.each([
    ...BAD_KEYS.map((row) => ['JWT_PRIVATE_KEY', ...row]),
    ...BAD_KEYS.map((row) => ['JWT_ACCEPTED_KEYS', ...row]),
    ['JWT_PRIVATE_KEY', 'must be a private key', first.publicPem],
    ['JWT_PRIVATE_KEY', 'must hold only one key', first.pem + second.pem],
    ['JWT_PRIVATE_KEY', 'has a damaged key', mismatched],
  ])('%s %s, and its value is not shown', (name, cause, value) => {
    const load = () => loadSettings({ JWT_SECRET, [name]: value });
    expect(load).toThrow(`${name} ${cause}`);
    expect(load).not.toThrow(/hunter2|[\w+/]{30}/);
  });

  test.each(['production', 'development'])('with a key, %s needs no secret and makes none', (NODE_ENV) => {
    const DATA_DIR = scratchFolder();
    const settings = loadSettings({ NODE_ENV, DATA_DIR, JWT_PRIVATE_KEY: first.pem });
    expect(readdirSync(DATA_DIR)).toEqual([]);
    expect(() => settings.JWT_SECRET).toThrow('JWT_SECRET is read, but is not set');
    expect(JSON.stringify(settings) + inspect(settings, { depth: null })).not.toContain(
      first.pem.split('\n')[5],
    );
  });

  test('accepted keys alone do not do for production', () => {
    const load = () => loadSettings({ NODE_ENV: 'production', JWT_ACCEPTED_KEYS: first.pem });
    expect(load).toThrow('JWT_SECRET is required');
  });

  test("an application's tests do not use its keys", () => {
    const application = { JWT_PRIVATE_KEY: first.pem, JWT_ACCEPTED_KEYS: second.pem };
    const settings = loadSettings(testEnvironment(application, {}, 'postgres://localhost/test'));
    expect(settings).toMatchObject({ hasJwtSecret: true, JWT_ACCEPTED_KEYS: [] });
    expect(settings.JWT_PRIVATE_KEY).toBeUndefined();
  });
});
