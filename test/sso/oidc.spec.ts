import { exportJWK, generateKeyPair, importJWK, SignJWT, UnsecuredJWT } from 'jose';
import { createHash } from 'node:crypto';
import { text } from 'node:stream/consumers';
import { afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { mergeClaims } from '#app/auth/sso/oidc/merge-claims.js';
import { promptToAskAgain } from '#app/auth/sso/oidc/vendors.js';
import { Log } from '#app/platform/telemetry/log.js';
import { startApp, useApp } from '../support/app.js';
import { newSigningKey, useDirectory } from '../support/oidc.js';
import { LOGIN, PASSWORD } from '../support/operations.js';
import { callBack, signInThrough, SSO_BEGIN, useProviderFiles } from '../support/sso.js';

const DISCOVERY = '/.well-known/openid-configuration';
const DOMAIN = 'acme.example';
const ODD_SECRET = 'Ab8Q~c.d-e_f +/:%é';

const directory = useDirectory();
const other = useDirectory();
const fileOf = useProviderFiles();
// A provider's document and keys are kept, so a test that changes them takes an entry that has not been used.
const unused = Array.from({ length: 40 }, (_, index) => `fresh${index}`);
const app = useApp(() => ({
  SSO_FILE: fileOf([
    ...['acme', ...unused].map((id) => directory.entry(id, { domains: [DOMAIN] })),
    directory.entry('wrong', { clientSecret: 'not the secret of this client' }),
    directory.entry('odd', { clientId: 'a-b.c', clientSecret: ODD_SECRET }),
    directory.entry('posting', { clientAuthentication: 'client_secret_post' }),
    directory.entry('scoped', { scopes: ['openid', 'email', 'groups'] }),
    other.entry('other'),
  ]),
}));

let document;
beforeAll(async () => void (document = await (await fetch(directory.issuer + DISCOVERY)).json()));

let warn;
beforeEach(() => void (warn = vi.spyOn(app.nest.get(Log), 'warn').mockImplementation(() => undefined)));
afterEach(() => {
  warn.mockRestore();
  vi.useRealTimers();
});

const logged = () => warn.mock.lastCall[0].cause;
const countOf = (path) => directory.requests.filter((requested) => requested === path).length;
const passMinutes = (minutes) => vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + minutes * 60_000 });
const signIn = (provider, person = directory.add(DOMAIN)) =>
  signInThrough(app.guest, directory, provider, person);

function json(body, status = 200) {
  return (_request, response) =>
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}

async function begin(provider = 'acme', client = app.guest) {
  return new URL((await client.data(SSO_BEGIN, { provider })).begin.url);
}

/** The callback's URL, after a sign-in at the provider. */
async function answerOf(provider = 'acme', client = app.guest) {
  return directory.visit(await begin(provider, client), directory.add(DOMAIN));
}

function answerTo(url, parameters) {
  const answer = new URL(url.searchParams.get('redirect_uri'));
  const state = url.searchParams.get('state');
  answer.search = new URLSearchParams({ state, iss: directory.issuer, ...parameters }).toString();
  return answer;
}

async function expectRefusal(answer, ssoError, cause) {
  expect(await callBack(app.guest, answer)).toEqual({ ssoError });
  expect(logged()).toMatch(cause);
}

async function sign(claims, jwk = directory.keys[0], header = {}) {
  const { alg = 'RS256', kid } = jwk;
  return new SignJWT(claims).setProtectedHeader({ alg, kid, ...header }).sign(await importJWK(jwk, alg));
}

/** The callback's URL for a flow whose ID token is what `make` makes of the right claims. */
async function answerWithToken(provider, make) {
  const url = await begin(provider);
  const now = Math.floor(Date.now() / 1000);
  const nonce = url.searchParams.get('nonce');
  const claims = { iss: directory.issuer, aud: provider, sub: 'someone', iat: now, exp: now + 60, nonce };
  directory.override(
    '/token',
    json({ access_token: 'a', token_type: 'Bearer', id_token: await make(claims) }),
  );
  directory.override('/me', json({ sub: 'someone' }));
  return answerTo(url, { code: 'the-code' });
}

describe('the request', () => {
  test('has a state, a nonce and a PKCE challenge of its own', async () => {
    const [first, second] = [await begin(), await begin()].map((url) => Object.fromEntries(url.searchParams));
    const random = expect.stringMatching(/^[\w-]{43}$/);
    expect(first).toEqual({
      client_id: 'acme',
      response_type: 'code',
      redirect_uri: 'https://airside.example/sso/acme/callback',
      scope: 'openid email profile',
      state: random,
      nonce: random,
      code_challenge: random,
      code_challenge_method: 'S256',
    });
    for (const name of ['state', 'nonce', 'code_challenge']) expect(second[name]).not.toBe(first[name]);
  });

  test('asks for the entry’s scopes', async () => {
    expect((await begin('scoped')).searchParams.get('scope')).toBe('openid email groups');
  });

  test('from a session has the provider ask again, in words that Google knows too', async () => {
    const url = await begin('acme', await app.signUp());
    expect(url.searchParams.get('prompt')).toBe('login');
    expect(await callBack(app.guest, await directory.visit(url, directory.add(DOMAIN)))).toHaveProperty(
      'ssoCode',
    );
    expect(promptToAskAgain('https://accounts.google.com')).toBe('select_account');
  });
});

describe('the answer', () => {
  test.each([
    ['code_challenge', createHash('sha256').update('another').digest('base64url'), /invalid_grant/],
    ['nonce', 'another', /"nonce"/],
  ])('to a request with another %s is refused', async (name, value, cause) => {
    const url = await begin();
    url.searchParams.set(name, value);
    await expectRefusal(await directory.visit(url, directory.add(DOMAIN)), 'SSO_INVALID_ANSWER', cause);
  });

  test('with the code of another flow is refused', async () => {
    const code = (await answerOf()).searchParams.get('code');
    await expectRefusal(answerTo(await begin(), { code }), 'SSO_INVALID_ANSWER', /invalid_grant/);
  });

  test('of another provider is refused, and its code is not passed on if it names its issuer', async () => {
    const foreign = await other.visit(await begin('other'), other.add(DOMAIN));
    const { code, iss } = Object.fromEntries(foreign.searchParams);
    const before = countOf('/token');
    await expectRefusal(answerTo(await begin(), { code, iss }), 'SSO_INVALID_ANSWER', /"iss"/);
    expect(countOf('/token')).toBe(before);
    await expectRefusal(answerTo(await begin(), { code }), 'SSO_INVALID_ANSWER', /invalid_grant/);
  });

  test('without a code is refused', async () => {
    await expectRefusal(answerTo(await begin(), {}), 'SSO_INVALID_ANSWER', /code/);
  });

  test('of a person who cancels is SSO_DENIED', async () => {
    await expectRefusal(await directory.visit(await begin()), 'SSO_DENIED', /access_denied/);
  });

  test.each([
    ['login_required', 'SSO_DENIED'],
    ['temporarily_unavailable', 'SSO_PROVIDER_UNAVAILABLE'],
    ['invalid_scope', 'SSO_INVALID_ANSWER'],
    ['constructor', 'SSO_INVALID_ANSWER'],
  ])('error=%s is %s, and its text reaches only the log, as one short line', async (error, reason) => {
    const answer = answerTo(await begin(), { error, error_description: `Why\r\n${'x'.repeat(5000)}` });
    await expectRefusal(answer, reason, new RegExp(`${error}: Why x{1,500}$`));
  });
});

describe('the ID token', () => {
  const hmac = (claims) =>
    new SignJWT(claims).setProtectedHeader({ alg: 'HS256' }).sign(Buffer.from(directory.keys[0].n));
  const altered = async (claims) => {
    const [header, , signature] = (await sign({ ...claims, sub: 'another' })).split('.');
    return [header, Buffer.from(JSON.stringify(claims)).toString('base64url'), signature].join('.');
  };
  const changed = (change) => (claims) => sign({ ...claims, ...change });

  test.each([
    ['was altered', altered, /no key at .*jwks has signed it/],
    ['is signed by an unknown key', (claims) => sign(claims, newSigningKey()), /no key/],
    [
      'names the right key and is signed by another',
      (claims) => sign(claims, other.keys[0], { kid: directory.keys[0].kid }),
      /no key/,
    ],
    ['has expired', changed({ exp: Math.floor(Date.now() / 1000) - 120 }), /"exp"/],
    ['is for another client', changed({ aud: 'another' }), /"aud"/],
    ['is of another issuer', changed({ iss: 'https://another.example' }), /"iss"/],
    ['has no nonce', changed({ nonce: undefined }), /"nonce"/],
    ['is about someone else than UserInfo', changed({ sub: 'another' }), /^UserInfo: .*"sub"/],
    ['is missing', () => undefined, /"id_token"/],
    ['is no JWT', () => 'a.b.c', /JWT Header/],
  ])('is refused if it %s', async (_what, make, cause) => {
    await expectRefusal(await answerWithToken('acme', make), 'SSO_INVALID_ANSWER', cause);
    expect(logged()).not.toContain('eyJ');
  });

  test.each([
    ['none', (claims) => new UnsecuredJWT(claims).encode()],
    ['HS256', hmac],
  ])('is refused with the algorithm %s, even if the provider lists that', async (alg, make) => {
    directory.override(DISCOVERY, json({ ...document, id_token_signing_alg_values_supported: [alg] }));
    await expectRefusal(await answerWithToken(unused.pop(), make), 'SSO_INVALID_ANSWER', `and is ${alg}`);
  });

  test.each(['RS512', 'PS256', 'ES256', 'ES384', 'EdDSA'])('may be signed with %s', async (alg) => {
    const { publicKey, privateKey } = await generateKeyPair(alg, { extractable: true });
    directory.override(DISCOVERY, json({ ...document, id_token_signing_alg_values_supported: [alg] }));
    directory.override('/jwks', json({ keys: [await exportJWK(publicKey)] }));
    const jwk = { ...(await exportJWK(privateKey)), alg };
    const answer = await answerWithToken(unused.pop(), (claims) => sign(claims, jwk));
    expect(await callBack(app.guest, answer)).toHaveProperty('ssoCode');
  });

  test('need not name its key among several', async () => {
    const keys = [other.keys[0], directory.keys[0]].map(({ kty, n, e }) => ({ kty, n, e }));
    directory.override('/jwks', json({ keys }));
    const provider = unused.pop();
    const unnamed = (key) => answerWithToken(provider, (claims) => sign(claims, key, { kid: undefined }));
    expect(await callBack(app.guest, await unnamed(directory.keys[0]))).toHaveProperty('ssoCode');
    await expectRefusal(await unnamed(newSigningKey()), 'SSO_INVALID_ANSWER', /no key/);
  });
});

describe('the provider’s keys', () => {
  test('are kept, and a new one works at once, even under the old name', async () => {
    const provider = unused.pop();
    const before = countOf('/jwks');
    await signIn(provider);
    await signIn(provider);
    expect(countOf('/jwks')).toBe(before + 1);
    directory.rotateKeys();
    await signIn(provider);
    directory.rotateKeys({ ...newSigningKey(), kid: directory.keys[0].kid });
    await signIn(provider);
    expect(countOf('/jwks')).toBe(before + 3);
  });

  test('stop working within ten minutes of being withdrawn', async () => {
    const provider = unused.pop();
    await signIn(provider);
    const [withdrawn] = directory.keys;
    directory.rotateKeys();
    passMinutes(10);
    const answer = await answerWithToken(provider, (claims) => sign(claims, withdrawn));
    await expectRefusal(answer, 'SSO_INVALID_ANSWER', /no key/);
  });

  test('let nobody in while they cannot be read', async () => {
    directory.override('/jwks', json({}, 404));
    await expectRefusal(await answerOf(unused.pop()), 'SSO_PROVIDER_UNAVAILABLE', /no key set \(HTTP 404\)/);
  });
});

describe('the client’s secret', () => {
  async function tokenRequestOf(provider) {
    let sent;
    directory.override('/token', async (request, response) => {
      const body = Object.fromEntries(new URLSearchParams(await text(request)));
      sent = { authorization: request.headers.authorization, ...body };
      const error_description = `Unknown: ${JSON.stringify(body)} ${ODD_SECRET}`;
      json({ error: 'invalid_grant', error_description }, 400)(request, response);
    });
    await callBack(app.guest, answerTo(await begin(provider), { code: 'the-code' }));
    return sent;
  }

  test('goes by Basic, with no more escaped than must be', async () => {
    const sent = await tokenRequestOf('odd');
    expect(sent.authorization).toBe(`Basic ${btoa('a-b.c:Ab8Q~c.d-e_f%20%2B%2F%3A%25%C3%A9')}`);
    expect(sent).not.toHaveProperty('client_secret');
  });

  test('goes in the body if the entry says so, or the provider takes nothing else', async () => {
    const inBody = { authorization: undefined, client_secret: expect.any(String) };
    expect(await tokenRequestOf('posting')).toMatchObject(inBody);
    directory.override(
      DISCOVERY,
      json({ ...document, token_endpoint_auth_methods_supported: ['client_secret_post'] }),
    );
    expect(await tokenRequestOf(unused.pop())).toMatchObject(inBody);
  });

  test('stays out of the log when the provider quotes it, as do the code and the verifier', async () => {
    const { code, code_verifier } = await tokenRequestOf('odd');
    expect(logged()).toContain('invalid_grant: Unknown');
    for (const secret of [ODD_SECRET, code, code_verifier]) expect(logged()).not.toContain(secret);
  });

  test('is named in the log when it is wrong', async () => {
    await expectRefusal(
      await answerOf('wrong'),
      'SSO_INVALID_ANSWER',
      /invalid_client \(check clientId, clientSecret/,
    );
  });
});

describe('the address', () => {
  test('may be in UserInfo alone', async () => {
    const person = directory.add(DOMAIN);
    expect((await signIn('acme', person)).email).toBe(person.email);
  });

  test('is read from the ID token of a provider without UserInfo', async () => {
    directory.override(DISCOVERY, json({ ...document, userinfo_endpoint: undefined }));
    const before = countOf('/me');
    const email = `token@${DOMAIN}`;
    const answer = await answerWithToken(unused.pop(), (claims) => sign({ ...claims, email }));
    expect(await callBack(app.guest, answer)).toHaveProperty('ssoCode');
    expect(await app.sql(`select 1 from sso_flows where person->>'email' = $1`, [email])).toHaveLength(1);
    expect(countOf('/me')).toBe(before);
  });

  test.each([
    [{ email: 'a', email_verified: false }, { email: 'b', email_verified: true }, ['a', 'false']],
    [{ email: 'a' }, { email: 'a', email_verified: false }, ['a', 'false']],
    [{ email: 'a' }, { email: 'b', email_verified: true }, ['b', 'true']],
    [{ email: 'a' }, { email_verified: true }, ['a', undefined]],
    [{ email_verified: true }, { email: 'b', email_verified: false }, ['b', 'false']],
    [{ email_verified: false }, { email: 'b' }, ['b', 'false']],
  ])('and its mark, from the token %j and UserInfo %j, are %j', (idToken, userInfo, expected) => {
    const { email, email_verified } = mergeClaims({ claims: {} }, idToken, userInfo);
    expect([email, email_verified]).toEqual(expected);
  });

  test('and its mark stay together under the entry’s names for them', () => {
    const provider = { claims: { email: 'upn', emailVerified: 'xms_edov' } };
    expect(mergeClaims(provider, { xms_edov: true }, { upn: 'b' })).toEqual({ upn: 'b' });
  });
});

describe('discovery', () => {
  test('is fetched once for callers at the same time and after, and again in ten minutes', async () => {
    const provider = unused.pop();
    const before = countOf(DISCOVERY);
    await Promise.all([1, 2, 3, 4].map(() => begin(provider)));
    await signIn(provider);
    expect(countOf(DISCOVERY)).toBe(before + 1);
    directory.override(DISCOVERY, json({ ...document, authorization_endpoint: `${directory.issuer}/moved` }));
    passMinutes(10);
    expect((await begin(provider)).pathname).toBe('/moved');
  });

  const changed = (change) => (request, response) => json({ ...document, ...change })(request, response);

  test.each([
    ['a closed connection', (request) => request.socket.destroy(), /could not be reached \(\w+\)/],
    ['an error', json({}, 503), /answered 503/],
    ['no such page', json({}, 404), /HTTP 404/],
    ['a web page', (_request, response) => response.end('<html>'), /content-type/],
    [
      'a redirect',
      (_request, response) => response.writeHead(302, { location: '/elsewhere' }).end(),
      /redirects are not followed/,
    ],
    ['too much', changed({ padding: 'x'.repeat(2 ** 20) }), /more than 1048576 bytes/],
    [
      'another issuer',
      changed({ issuer: 'https://id.example' }),
      /issuer does not match .* https:\/\/id.example/,
    ],
    ['no keys', changed({ jwks_uri: undefined }), /has no jwks_uri/],
    [
      'an endpoint on HTTP',
      changed({ token_endpoint: 'http://id.example/token' }),
      /token_endpoint must start with https/,
    ],
    [
      'a script for a page',
      changed({ authorization_endpoint: 'javascript:0' }),
      /authorization_endpoint must/,
    ],
  ])('that gives %s is refused, and tried again next time', async (_what, handler, cause) => {
    const provider = unused.pop();
    const restore = directory.override(DISCOVERY, handler);
    expect(await app.guest.error(SSO_BEGIN, { provider })).toMatchObject({
      code: 'SERVICE_UNAVAILABLE',
      reason: 'SSO_PROVIDER_UNAVAILABLE',
    });
    expect(logged()).toMatch(cause);
    expect(countOf('/elsewhere')).toBe(0);
    restore();
    expect((await begin(provider)).pathname).toBe('/auth');
  });
});

describe('a provider that is down or slow', () => {
  test.each(['/token', '/jwks', '/me'])('or redirects at %s is unavailable', async (path) => {
    directory.override(path, (_request, response) =>
      response.writeHead(307, { location: '/elsewhere' }).end(),
    );
    await expectRefusal(await answerOf(unused.pop()), 'SSO_PROVIDER_UNAVAILABLE', `${path} answered 307`);
    expect(countOf('/elsewhere')).toBe(0);
  });

  test('at a callback is reported to the next person before they are sent there', async () => {
    const answer = await answerOf();
    for (const path of [DISCOVERY, '/token']) directory.override(path, json({}, 502));
    await expectRefusal(answer, 'SSO_PROVIDER_UNAVAILABLE', /answered 502/);
    expect((await app.guest.error(SSO_BEGIN, { provider: 'acme' })).reason).toBe('SSO_PROVIDER_UNAVAILABLE');
  });

  test('is not called at the start, holds no database connection, and delays nobody else', async () => {
    const before = directory.requests.length;
    const { guest } = await startApp({ ...app.environment, DATABASE_POOL_SIZE: '2', SSO_TIMEOUT: '1m' });
    expect(directory.requests).toHaveLength(before);

    const answers = await Promise.all([1, 2, 3].map(() => answerOf('acme', guest)));
    const held = [];
    const restores = [DISCOVERY, '/token'].map((path) =>
      directory.override(path, (_request, _response, release) => held.push(release)),
    );
    const waiting = Promise.all([
      ...answers.map((answer) => callBack(guest, answer)),
      ...['odd', 'posting', 'scoped'].map((provider) => begin(provider, guest)),
    ]);
    await expect.poll(() => held.length).toBe(6);

    const { email } = await app.signUp();
    expect((await guest.data(LOGIN, { email, password: PASSWORD })).userLogin.credentials).toBeTruthy();
    expect(await (await signInThrough(guest, other, 'other', other.add('other.example'))).isSignedIn()).toBe(
      true,
    );
    for (const resume of [...restores, ...held]) resume();
    expect((await waiting)[0]).toHaveProperty('ssoCode');
  });

  test('gets SSO_TIMEOUT for all of a step, however it spends that', async () => {
    const { guest, nest } = await startApp({ ...app.environment, SSO_TIMEOUT: '1s' });
    const impatient = vi.spyOn(nest.get(Log), 'warn').mockImplementation(() => undefined);
    const trickle = (_request, response) => {
      const timer = setInterval(() => response.write(' '), 20);
      response.on('close', () => clearInterval(timer));
    };
    const answers = [await answerOf(), await answerOf()];
    const unavailable = { ssoError: 'SSO_PROVIDER_UNAVAILABLE' };

    // Each of these alone is in time.
    for (const path of ['/token', '/me'])
      directory.override(path, (_request, _response, release) => setTimeout(release, 600));
    expect(await callBack(guest, answers[0])).toEqual(unavailable);
    directory.override('/token', trickle);
    expect(await callBack(guest, answers[1])).toEqual(unavailable);
    directory.override(DISCOVERY, () => undefined);
    expect((await guest.error(SSO_BEGIN, { provider: 'acme' })).reason).toBe(unavailable.ssoError);
    const late = expect.stringContaining('did not answer within SSO_TIMEOUT (1000ms)');
    expect(impatient.mock.calls.map(([{ cause }]) => cause)).toEqual([late, late, late]);
  });
});
