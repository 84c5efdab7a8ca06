import { ApolloDriver } from '@nestjs/apollo';
import { Controller, Get } from '@nestjs/common';
import { Args, Context, GraphQLModule, Info, Mutation, Query, Resolver, Subscription } from '@nestjs/graphql';
import {
  AirsideModule,
  CREDENTIAL_HEADERS,
  CurrentUser,
  CurrentViewer,
  CurrentVisit,
  LoginService,
  Public,
  signedIn,
} from 'airside';
import { parseSetCookie } from 'cookie';
import { createClient } from 'graphql-ws';
import { describe, expect, onTestFinished, test } from 'vitest';
import WebSocket from 'ws';
import { keyFor } from '../support/api-keys.js';
import { newEmail, useApp } from '../support/app.js';
import { decorate, injecting, param } from '../support/decorate.js';
import { forMember, WITH_MEMBERS } from '../support/members.js';
import { LOGIN, LOGOUT, PASSWORD, REGISTER, REGISTER_USER, UPDATE_USER } from '../support/operations.js';
import { ADAPTERS, useOwnApp } from '../support/own-app.js';
import {
  enrolPasskey,
  PASSKEY_LOGIN,
  REAUTHENTICATE_WITH_PASSKEY,
  requestOptions,
} from '../support/passkeys.js';
import {
  challengeFor,
  COMPLETE_LOGIN,
  enrolTotp,
  REAUTHENTICATE,
  signUpConfirmed,
} from '../support/second-factors.js';

const OWN = 'https://airside.example';
const LISTED = 'https://app.airside.example';
const SIBLING = 'https://blog.airside.example';
const ASKS = { 'x-session-transport': 'cookie' };
const PAGE = { origin: OWN, ...ASKS };

const ME = '{ me { email authenticationToken } }';
const REFRESH = 'mutation { userRefreshSession { credentials { accessToken } } }';
const SIGN_IN = `mutation ($email: String!, $password: String!) {
  signIn(email: $email, password: $password) { authenticationToken user { authenticationToken } }
}`;

const cookiesOf = ({ headers }) => (headers['set-cookie'] ?? []).map((line) => parseSetCookie(line));
const sessionCookiesOf = (response) =>
  cookiesOf(response).filter(({ name }) => name.endsWith('airside-session'));
const CLEARED = [expect.objectContaining({ value: '', maxAge: 0 })];

/** The header that sends a response's session cookie back. */
function jarOf(response) {
  const cookies = sessionCookiesOf(response);
  expect(cookies).toHaveLength(1);
  return { cookie: `theme=dark; ${cookies[0].name}=${cookies[0].value}` };
}

function expectNoReadableToken({ body, headers }) {
  expect(body.errors).toBeUndefined();
  expect(Object.keys(headers).filter((name) => CREDENTIAL_HEADERS.includes(name))).toEqual([]);
  // Every JWT begins so, as does graphql_devise's packed value.
  expect(JSON.stringify([body, { ...headers, 'set-cookie': null }])).not.toMatch(/\beyJ/);
}

/** A page of the server's own with a new user's cookie. `jar` is the cookie alone. */
async function browserOf(app, register = REGISTER) {
  const login = { email: newEmail(), password: PASSWORD };
  const response = await app.guest.with(PAGE).send(register, login);
  const jar = jarOf(response);
  return Object.assign(app.guest.with({ ...PAGE, ...jar }), { login, jar, response });
}

const batch = (client, ...operations) =>
  client.http
    .post('/graphql')
    .set(client.headers)
    .send(operations.map(([query, variables]) => ({ query, variables })));

async function sessionCount(app) {
  return (await app.sql('select id from sessions')).length;
}

describe('on Airside’s server', () => {
  const app = useApp({ CORS_ORIGINS: LISTED }, WITH_MEMBERS);

  test('the cookie is HttpOnly and SameSite, lasts as long as its token, and is set once', async () => {
    const browser = await browserOf(app);
    const [cookie] = cookiesOf(browser.response);
    expect(cookie).toEqual({
      name: 'airside-session',
      value: expect.stringMatching(/^eyJ/),
      maxAge: expect.any(Number),
      path: '/',
      httpOnly: true,
      sameSite: 'strict',
    });
    const { expiry, accessToken } = browser.response.body.data.userRegister.credentials;
    expect(accessToken).toBe('');
    expect(Math.abs(Date.now() / 1000 + cookie.maxAge - expiry)).toBeLessThan(60);

    const me = await browser.send(ME);
    expect(me.body.data.me).toEqual({ email: browser.login.email, authenticationToken: '' });
    expect(cookiesOf(me)).toEqual([]);
    expect(cookiesOf(await browser.send(UPDATE_USER, { input: { firstName: 'Ada' } }))).toEqual([]);
  });

  test('every spelling of signing in puts the token in the cookie alone', async () => {
    const page = app.guest.with(PAGE);
    const login = { email: newEmail(), password: PASSWORD };
    const input = { email: newEmail(), password: PASSWORD, firstName: 'Ada', lastName: 'Byron' };
    const guarded = await enrolTotp(await signUpConfirmed(app));
    const secondStep = { challenge: await challengeFor(app, guarded.email), code: guarded.recoveryCodes[0] };
    for (const [operation, variables] of [
      [REGISTER, login],
      [LOGIN, login],
      [SIGN_IN, login],
      [REGISTER_USER, { input }],
      [COMPLETE_LOGIN, secondStep],
    ]) {
      const response = await page.send(operation, variables);
      expectNoReadableToken(response);
      expect(await page.with(jarOf(response)).isSignedIn()).toBe(true);
    }
  });

  test.each([
    ['with the header', ASKS],
    ['without the header', {}],
    ['with other headers', { authorization: 'Basic dTpw', client: 'x', uid: 'x', 'access-token': '' }],
  ])('a cookie’s token is renewed, and never shown, %s', async (_name, headers) => {
    let { jar } = await browserOf(app);
    for (const operation of [REFRESH, REAUTHENTICATE]) {
      const page = app.guest.with({ origin: OWN, ...headers, ...jar });
      expectNoReadableToken(await page.send(ME));
      expectNoReadableToken(await batch(page, [ME], [ME]));
      const response = await page.send(operation);
      expectNoReadableToken(response);
      expect(jarOf(response)).not.toEqual(jar);
      jar = jarOf(response);
    }
  });

  test('a passkey signs in and reauthenticates into the cookie', async () => {
    const { passkey } = await enrolPasskey(await signUpConfirmed(app));
    const answer = async (client, operation) =>
      client.send(operation, { credential: passkey.get(await requestOptions(client)) });
    const login = await answer(app.guest.with(PAGE), PASSKEY_LOGIN);
    const proof = await answer(app.guest.with({ origin: OWN, ...jarOf(login) }), REAUTHENTICATE_WITH_PASSKEY);
    for (const response of [login, proof]) expectNoReadableToken(response);
    expect(await app.guest.with({ ...PAGE, ...jarOf(proof) }).isSignedIn()).toBe(true);
  });

  test.each([
    ['a logout', LOGOUT],
    ['signOut', 'mutation { signOut { success } }'],
    ['deletion', `mutation { userDelete(input: { currentPassword: "${PASSWORD}" }) { deletedId } }`],
  ])('%s clears the cookie', async (_name, operation) => {
    const browser = await browserOf(app);
    expect(cookiesOf(await browser.send(operation))).toEqual(CLEARED);
    expect(await browser.isSignedIn()).toBe(false);
  });

  test('a dead cookie is cleared by a refusal, but not by a public query or beside a sign-in', async () => {
    const browser = await browserOf(app);
    await browser.data(LOGOUT);
    expect(cookiesOf(await browser.send(ME))).toEqual(CLEARED);
    expect(cookiesOf(await browser.send('{ categories { id } }'))).toEqual([]);
    for (const operations of [
      [[ME], [LOGIN, browser.login]],
      [[LOGIN, browser.login], [ME]],
    ]) {
      expect(await browser.with(jarOf(await batch(browser, ...operations))).isSignedIn()).toBe(true);
    }
  });

  test('a batch sets the cookie once, as its last operation leaves it', async () => {
    const browser = await browserOf(app);
    const renewed = await batch(browser, [REFRESH], [UPDATE_USER, { input: { firstName: 'Ada' } }]);
    expect(jarOf(renewed)).not.toEqual(browser.jar);
    expect(cookiesOf(await batch(browser.with(jarOf(renewed)), [REFRESH], [LOGOUT], [ME]))).toEqual(CLEARED);
  });

  test('a browser has one session: signing in as another kind of account ends the first', async () => {
    const member = await browserOf(app, forMember(REGISTER));
    expectNoReadableToken(member.response);
    const sessions = forMember('{ userSessions { current } }');
    expect(await member.data(sessions)).toEqual({ memberSessions: [{ current: true }] });
    const asUser = await member.send(ME);
    expect(asUser.body.errors[0].extensions.code).toBe('UNAUTHENTICATED');
    expect(cookiesOf(asUser)).toEqual([]);

    const jar = jarOf(await member.send(REGISTER, member.login));
    expect(await member.with(jar).isSignedIn()).toBe(true);
    expect(await member.error(sessions)).toMatchObject({ code: 'UNAUTHENTICATED' });
  });

  test('a header client in a browser with a cookie gets its tokens, and leaves the cookie alone', async () => {
    const browser = await browserOf(app);
    const { email } = await app.signUp();
    const explorer = app.guest.with({ origin: OWN, ...browser.jar });
    const login = await explorer.send(LOGIN, { email, password: PASSWORD });
    const { accessToken } = login.body.data.userLogin.credentials;
    expect(login.headers['access-token']).toBe(accessToken);

    const bearer = explorer.bearer(accessToken);
    expect((await bearer.data(ME)).me).toEqual({ email, authenticationToken: accessToken });
    const logout = await bearer.send(LOGOUT);
    const refusal = await bearer.send(ME);
    expect(refusal.body.errors).toHaveLength(1);
    expect([login, logout, refusal].flatMap(cookiesOf)).toEqual([]);
    expect(await explorer.bearer('nonsense').isSignedIn()).toBe(false);
    expect(await browser.isSignedIn()).toBe(true);
  });

  test('a bearer token moves into a cookie, on a trusted page only', async () => {
    const user = await app.signUp();
    const moved = await user.with(PAGE).send(ME);
    expectNoReadableToken(moved);
    expect(await app.guest.with({ ...PAGE, ...jarOf(moved) }).isSignedIn()).toBe(true);

    const foreign = await user.with({ ...ASKS, origin: SIBLING }).send(ME);
    expect(foreign.body.errors[0].extensions.reason).toBe('COOKIE_ORIGIN_NOT_ALLOWED');
    expect(cookiesOf(foreign)).toEqual([]);
  });

  test('an API key wins over a cookie, never becomes one, and is no good in one', async () => {
    const owner = await signUpConfirmed(app);
    const { key } = await keyFor(owner, ['me']);
    const browser = await browserOf(app);
    const response = await browser.bearer(key).send(ME);
    expect(response.body.data.me).toEqual({ email: owner.email, authenticationToken: null });
    expect(cookiesOf(response)).toEqual([]);
    expect(await browser.with({ cookie: `airside-session=${key}` }).isSignedIn()).toBe(false);
  });

  test('another transport is refused by name', async () => {
    expect(await app.guest.with({ 'x-session-transport': 'cookies' }).error(ME)).toMatchObject({
      code: 'BAD_USER_INPUT',
      message: expect.stringContaining('x-session-transport must be "cookie"'),
    });
  });

  test('a cookie counts from trusted pages, by POST and by GET', async () => {
    const { jar } = await browserOf(app);
    for (const headers of [
      { origin: OWN },
      { origin: app.guest.url },
      { origin: LISTED, 'sec-fetch-site': 'same-site' },
      { origin: 'https://behind-a-proxy.example', 'sec-fetch-site': 'same-origin' },
      { 'sec-fetch-site': 'same-origin' },
      ASKS,
    ]) {
      const get = await app.guest.http
        .get('/graphql')
        .query({ query: ME })
        .set({ ...jar, ...headers });
      expect(get.body.errors, JSON.stringify(headers)).toBeUndefined();
      expect(await app.guest.with({ ...jar, ...headers }).isSignedIn()).toBe(true);
    }
  });

  test.each([
    { origin: SIBLING },
    { origin: SIBLING, 'sec-fetch-site': 'same-site', ...ASKS },
    { origin: 'https://airside.example.evil.example', ...ASKS },
    { origin: 'http://airside.example', ...ASKS },
    { origin: 'https://studio.apollographql.com', ...ASKS },
    { origin: LISTED, 'sec-fetch-site': 'cross-site', ...ASKS },
    { origin: 'null', 'sec-fetch-site': 'same-origin', ...ASKS },
    { 'sec-fetch-site': 'same-site' },
    { 'sec-fetch-site': 'cross-site' },
    { 'sec-fetch-site': 'none' },
    {},
  ])('%j can neither use the cookie, nor sign out', async (headers) => {
    const browser = await browserOf(app);
    const foreign = app.guest.with({ ...browser.jar, ...headers });
    const get = await foreign.http.get('/graphql').query({ query: ME }).set(foreign.headers);
    for (const response of [get, await foreign.send(ME), await foreign.send(LOGOUT)]) {
      expect(response.body.errors[0].extensions.code).toBe('UNAUTHENTICATED');
      expect(cookiesOf(response)).toEqual([]);
    }
    expect(await browser.isSignedIn()).toBe(true);
  });

  test.each([SIBLING, 'null'])('%s gets neither a cookie nor a session by asking', async (origin) => {
    const { login } = await browserOf(app);
    const guarded = await enrolTotp(await signUpConfirmed(app));
    const secondStep = { challenge: await challengeFor(app, guarded.email), code: guarded.recoveryCodes[0] };
    const before = await sessionCount(app);
    for (const [operation, variables] of [
      [LOGIN, login],
      [SIGN_IN, login],
      [REGISTER, { ...login, email: newEmail() }],
      [COMPLETE_LOGIN, secondStep],
    ]) {
      const response = await app.guest.with({ ...ASKS, origin }).send(operation, variables);
      expect(response.body.errors[0].extensions.reason).toBe('COOKIE_ORIGIN_NOT_ALLOWED');
      expect(cookiesOf(response)).toEqual([]);
    }
    expect(await sessionCount(app)).toBe(before);
  });

  test('CORS allows credentials and the header for listed origins only', async () => {
    const preflight = (origin) =>
      app.guest.http.options('/graphql').set({
        origin,
        'access-control-request-method': 'POST',
        'access-control-request-headers': 'x-session-transport',
      });
    expect((await preflight(LISTED)).headers).toMatchObject({
      'access-control-allow-origin': LISTED,
      'access-control-allow-credentials': 'true',
      'access-control-allow-headers': 'x-session-transport',
    });
    for (const origin of [SIBLING, 'https://studio.apollographql.com'])
      expect((await preflight(origin)).headers['access-control-allow-credentials']).toBeUndefined();
  });
});

describe('in production, with rotation', () => {
  const app = useApp({ NODE_ENV: 'production', AUTH_ROTATE_TOKENS: 'true', AUTH_BATCH_BUFFER: '10m' });

  test('the cookie is Secure, and one that a subdomain could have set does not count', async () => {
    const browser = await browserOf(app);
    const [cookie] = cookiesOf(browser.response);
    expect(cookie).toMatchObject({ name: '__Host-airside-session', secure: true, path: '/' });
    expect(cookie.domain).toBeUndefined();
    expect(await browser.with({ cookie: `airside-session=${cookie.value}` }).isSignedIn()).toBe(false);
  });

  test('a page on plain http is told why it cannot sign in, and can still read', async () => {
    const { login } = await browserOf(app);
    const page = app.guest.with({ ...ASKS, origin: 'http://airside.example', host: 'airside.example' });
    expect(await page.error(LOGIN, login)).toMatchObject({
      reason: 'COOKIE_NEEDS_HTTPS',
      message: expect.stringContaining('https'),
    });
    expect(await page.data('{ categories { id } }')).toEqual({ categories: [] });
  });

  test('a rotated token goes into the cookie, again if its answer was lost', async () => {
    const { jar } = await browserOf(app);
    const page = app.guest.with({ origin: OWN, ...jar });
    await app.sql(`update sessions set issued_at = issued_at - interval '1 hour'`);
    const rotated = await page.send(ME);
    expectNoReadableToken(rotated);
    expect(jarOf(rotated)).not.toEqual(jar);
    expect(jarOf(await page.send(ME))).toEqual(jarOf(rotated));
    expect(cookiesOf(await page.with(jarOf(rotated)).send(ME))).toEqual([]);
  });
});

const Shop = decorate(
  class Shop {
    constructor(readonly logins) {}
    async enter(email, context, visit) {
      const { reply } = context;
      reply.header('set-cookie', 'basket=3');
      const viewer = await this.logins.logIn({ email, password: PASSWORD }, visit);
      return signedIn(context, viewer).credentials.accessToken;
    }
    token(viewer) {
      return viewer.token;
    }
    cached(info) {
      info.cacheControl.setCacheHint({ maxAge: 60 });
      return true;
    }
    async *greetings(user) {
      yield { greetings: user.email };
    }
  },
  [Resolver(), injecting(LoginService)],
  {
    enter: [
      Reflect.metadata('design:paramtypes', [String, Object, Object]),
      param(0, Args('email')),
      param(1, Context()),
      param(2, CurrentVisit()),
      Mutation(() => String),
      Public(),
    ],
    token: [param(0, CurrentViewer()), Query(() => String)],
    cached: [param(0, Info()), Query(() => Boolean), Public()],
    greetings: [param(0, CurrentUser()), Subscription(() => String)],
  },
);

const Rest = decorate(
  class Rest {
    mine({ account, token }) {
      return { email: account.email, token };
    }
  },
  [Controller()],
  { mine: [Get('mine'), param(0, CurrentViewer())] },
);

describe.each(Object.keys(ADAPTERS))('in an application on %s that allows any origin', (adapter) => {
  const graphql = { driver: ApolloDriver, autoSchemaFile: true, subscriptions: { 'graphql-ws': true } };
  const app = useOwnApp(
    (environment) => ({
      imports: [
        GraphQLModule.forRoot(graphql),
        AirsideModule.forRoot({
          environment,
          features: [],
          graphql: 'external',
          user: { additionalOperations: [Shop] },
        }),
      ],
      controllers: [Rest],
    }),
    { adapter, setUp: (nest) => nest.enableCors({ origin: true, credentials: true }) },
  );

  test('its own operations sign in, keep their cookies, and never see the token', async () => {
    const { email } = await app.signUp();
    const entered = await app.guest.with(PAGE).send(`mutation { enter(email: "${email}") }`);
    expectNoReadableToken(entered);
    expect(cookiesOf(entered).map(({ name }) => name)).toEqual(['basket', 'airside-session']);

    const browser = app.guest.with({ origin: OWN, ...jarOf(entered) });
    expect(await browser.data('{ token }')).toEqual({ token: '' });
    expect(await browser.with({ origin: SIBLING }).isSignedIn()).toBe(false);
    expect(cookiesOf(await browser.send(LOGOUT))).toEqual(CLEARED);
  });

  test('a cache hint does not hold for a session in a cookie', async () => {
    const browser = await browserOf(app);
    expect((await app.guest.send('{ cached }')).headers['cache-control']).toContain('max-age=60');
    expect((await browser.send('{ cached }')).headers['cache-control']).toBe('no-store');
  });

  test('a route takes the cookie from its own pages’ links only', async () => {
    const browser = await browserOf(app);
    const follow = (site) => app.guest.http.get('/mine').set({ ...browser.jar, 'sec-fetch-site': site });
    const own = await follow('same-origin');
    expect(own.body).toEqual({ email: browser.login.email, token: '' });
    expect(own.headers['cache-control']).toBe('no-store');
    expectNoReadableToken(own);
    expect((await follow('same-site')).status).toBe(401);

    await browser.data(LOGOUT);
    expect(cookiesOf(await follow('same-origin'))).toEqual(CLEARED);
  });

  test('a socket takes the cookie from a trusted origin only', async () => {
    const browser = await browserOf(app);
    async function greeting(origin) {
      class PageSocket extends WebSocket {
        constructor(url, protocol) {
          super(url, protocol, { origin, headers: browser.jar });
        }
      }
      const url = `${app.guest.url.replace('http', 'ws')}/graphql`;
      const client = createClient({ url, webSocketImpl: PageSocket, retryAttempts: 0 });
      onTestFinished(() => client.dispose());
      return (await client.iterate({ query: 'subscription { greetings }' }).next()).value;
    }
    const refused = { errors: [{ message: expect.stringContaining('greetings') }] };
    expect(await greeting(OWN)).toEqual({ data: { greetings: browser.login.email } });
    for (const origin of [SIBLING, 'null', undefined]) expect(await greeting(origin)).toMatchObject(refused);
    await browser.data(LOGOUT);
    expect(await greeting(OWN)).toMatchObject(refused);
  });
});
