import { AirsideModule } from 'airside';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { useApp } from '../support/app.js';
import { serve } from '../support/cli.js';
import { useDirectory } from '../support/oidc.js';
import { ADAPTERS, useOwnApp } from '../support/own-app.js';
import {
  callBack,
  RETURN_URL,
  roundTrip,
  signInThrough,
  SSO_BEGIN,
  SSO_COMPLETE,
  useProviderFiles,
} from '../support/sso.js';

const DOMAIN = 'acme.example';
const directory = useDirectory();
const fileOf = useProviderFiles();
const entries = () => [directory.entry('acme', { domains: [DOMAIN] }), directory.entry('other')];
const app = useApp(() => ({ SSO_FILE: fileOf(entries()), REDIRECT_ALLOWLIST: 'myapp://open' }));

afterEach(() => void vi.useRealTimers());

const passSeconds = (seconds) => vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + seconds * 1000 });
const newCode = () => roundTrip(app.guest, directory, 'acme', directory.add(DOMAIN));
const refusalOf = async (variables) => (await app.guest.error(SSO_COMPLETE, variables)).reason;

/** Up to the callback. */
async function depart(client = app.guest, redirectUrl = RETURN_URL) {
  const { url, verifier } = (await client.data(SSO_BEGIN, { provider: 'acme', redirectUrl })).begin;
  const person = directory.add(DOMAIN);
  return { answer: await directory.visit(url, person), verifier, person };
}

describe('the callback', () => {
  test('takes one answer, also of several at once', async () => {
    const { answer, verifier } = await depart();
    const outcomes = await Promise.all([1, 2, 3].map(() => callBack(app.guest, answer)));
    expect(outcomes.filter(({ ssoError }) => ssoError === 'SSO_EXPIRED')).toHaveLength(2);
    const code = outcomes.find(({ ssoCode }) => ssoCode).ssoCode;
    expect((await app.guest.data(SSO_COMPLETE, { code, verifier })).login.credentials).toBeTruthy();
    expect((await app.guest.http.get(answer.pathname + answer.search)).status).toBe(400);
  });

  test('is too late after a quarter of an hour', async () => {
    const { answer } = await depart();
    passSeconds(15 * 60);
    expect(await callBack(app.guest, answer)).toEqual({ ssoError: 'SSO_EXPIRED' });
  });

  test('sends nobody on without the state of a flow of its own provider', async () => {
    const { answer } = await depart();
    const queries = ['', '?code=a', '?code=a&state=unknown', '?state=%00', '?state=%ff'];
    for (const path of [
      ...queries.map((query) => answer.pathname + query),
      `/sso/other/callback${answer.search}`,
    ]) {
      const { status, text } = await app.guest.http.get(path);
      expect([path, status, text]).toEqual([path, 400, expect.stringContaining('was not begun here')]);
    }
    expect(await callBack(app.guest, answer)).toHaveProperty('ssoCode');
  });

  test('makes no account, sets no cookie and is not cached', async () => {
    const { answer, person } = await depart();
    const { headers } = await app.guest.http.get(answer.pathname + answer.search).expect(303);
    expect(headers['cache-control']).toBe('no-store');
    expect(headers).not.toHaveProperty('set-cookie');
    expect(await app.sql('select 1 from users where email = $1', [person.email])).toEqual([]);
  });
});

describe('redirectUrl', () => {
  test.each([
    'https://elsewhere.example/',
    'https://airside.example@elsewhere.example/',
    '/sign-in',
    'javascript:0',
  ])('cannot be %s', async (redirectUrl) => {
    expect(await app.guest.problems(SSO_BEGIN, { provider: 'acme', redirectUrl })).toEqual([
      'redirectUrl:URL_NOT_ALLOWED',
    ]);
  });

  test.each([
    [`${RETURN_URL}?next=%2Fposts#top`, `${RETURN_URL}?next=%2Fposts&ssoCode=CODE#top`],
    ['https://airside.example/#/sign-in', 'https://airside.example/#/sign-in?ssoCode=CODE'],
    ['https://airside.example/?a=1#/sign-in?b=2', 'https://airside.example/?a=1#/sign-in?b=2&ssoCode=CODE'],
    ['https://airside.example/entrée', 'https://airside.example/entr%C3%A9e?ssoCode=CODE'],
    ['myapp://open/sso', 'myapp://open/sso?ssoCode=CODE'],
  ])('%s becomes %s', async (redirectUrl, expected) => {
    const { answer } = await depart(app.guest, redirectUrl);
    const { headers } = await app.guest.http.get(answer.pathname + answer.search);
    expect(headers.location.replace(/(?<=ssoCode=)[\w-]{43}/, 'CODE')).toBe(expected);
  });
});

describe('a code', () => {
  test('works once, also when it is used several times at once', async () => {
    const variables = await newCode();
    const responses = await Promise.all([1, 2, 3, 4].map(() => app.guest.send(SSO_COMPLETE, variables)));
    const reasons = responses.flatMap(({ body }) => body.errors?.[0].extensions.reason ?? []);
    expect(reasons).toEqual(Array(3).fill('INVALID_SSO_CODE'));
    expect(await refusalOf(variables)).toBe('INVALID_SSO_CODE');
  });

  test('lasts a minute', async () => {
    const [late, timely] = [await newCode(), await newCode()];
    passSeconds(45);
    expect((await app.guest.data(SSO_COMPLETE, timely)).login.credentials).toBeTruthy();
    passSeconds(15);
    expect(await refusalOf(late)).toBe('INVALID_SSO_CODE');
  });

  test('is of no use in another browser than the one that began', async () => {
    const [mine, theirs] = [await newCode(), await newCode()];
    for (const verifier of [theirs.verifier, mine.code, ''])
      expect(await refusalOf({ code: mine.code, verifier })).toBe('INVALID_SSO_CODE');
    expect((await app.guest.data(SSO_COMPLETE, mine)).login.credentials).toBeTruthy();
  });

  test('and its verifier are not in the database', async () => {
    const { code, verifier } = await newCode();
    const stored = JSON.stringify(await app.sql('select * from sso_flows'));
    for (const secret of [code, verifier]) expect(stored).not.toContain(secret);
  });
});

describe('a server in a process of its own', () => {
  const LIST_SCRIPTS = `import { Session } from 'node:inspector';
    process.on('SIGUSR2', () => {
      const session = new Session();
      const urls = [];
      session.connect();
      session.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url));
      session.post('Debugger.enable');
      session.disconnect();
      console.error(urls.join(' '), 'listed');
    });`;

  /** With `imported`, which resolves to the URLs of the modules that it has loaded. */
  async function serveWatched(environment) {
    const NODE_OPTIONS = `--import=data:text/javascript;base64,${btoa(LIST_SCRIPTS)}`;
    const server = await serve({ ...environment, LOG_LEVEL: 'info', NODE_OPTIONS });
    const imported = async () => {
      server.output.stderr = '';
      server.child.kill('SIGUSR2');
      await expect.poll(() => server.output.stderr.endsWith('listed\n')).toBe(true);
      return server.output.stderr;
    };
    return Object.assign(server, { imported });
  }
  const LIBRARIES = /node_modules\/(openid-client|oauth4webapi|@node-saml)/;

  test('takes any step of a flow, and loads the library only then', async () => {
    const second = await serveWatched(app.environment);
    expect(LIBRARIES.test(await second.imported())).toBe(false);
    for (const [ends, middle] of [
      [app, second],
      [second, app],
    ]) {
      const { answer, verifier, person } = await depart(ends.guest);
      const { ssoCode: code } = await callBack(middle.guest, answer);
      expect(await callBack(ends.guest, answer)).toEqual({ ssoError: 'SSO_EXPIRED' });
      const { login } = await ends.guest.data(SSO_COMPLETE, { code, verifier });
      expect(login.authenticatable.email).toBe(person.email);
    }
    expect(LIBRARIES.test(await second.imported())).toBe(true);
  });

  test('with no provider has no route, and loads no library', async () => {
    const { guest, imported } = await serveWatched({ ...app.environment, SSO_FILE: '' });
    for (const path of ['/sso/acme/callback', '/sso/acme/metadata', '/scim/v2/Users']) {
      await guest.http.get(path).expect(404);
      await guest.http.post(path).expect(404);
    }
    expect(await guest.data('{ ssoProviders { id } }')).toEqual({ ssoProviders: [] });
    expect(await guest.problems(SSO_BEGIN, { provider: 'acme' })).toEqual(['provider:UNKNOWN_SSO_PROVIDER']);
    const urls = await imported();
    expect(urls).toContain('sso-login.service.js');
    expect(LIBRARIES.test(urls)).toBe(false);
  });
});

const MODULES = {
  Express: (environment) => AirsideModule.forRoot({ environment, sso: entries() }),
  Fastify: (environment) =>
    AirsideModule.forRootAsync({ useFactory: async () => ({ environment, sso: entries() }) }),
};

describe.each(Object.keys(ADAPTERS))('an application on %s, with providers as an option,', (adapter) => {
  const own = useOwnApp((environment) => ({ imports: [MODULES[adapter](environment)] }), {
    adapter,
    settings: { MAX_BODY_BYTES: '4096' },
    setUp: (nest) => nest.setGlobalPrefix('api'),
  });

  test('signs in through a GET', async () => {
    const user = await signInThrough(own.guest, directory, 'acme', directory.add(DOMAIN));
    expect(await user.isSignedIn()).toBe(true);
  });

  test('signs in through a POST', async () => {
    const { answer, verifier, person } = await depart(own.guest);
    const { ssoCode: code } = await callBack(own.guest, answer, answer.searchParams.toString());
    const { login } = await own.guest.data(SSO_COMPLETE, { code, verifier });
    expect(login.authenticatable.email).toBe(person.email);
  });

  test('does not spend a flow on a HEAD', async () => {
    const { answer } = await depart(own.guest);
    await own.guest.http.head(answer.pathname + answer.search);
    expect(await callBack(own.guest, answer)).toHaveProperty('ssoCode');
  });

  test.each(['form', 'text'])('refuses a %s body over MAX_BODY_BYTES', async (type) => {
    const { status } = await own.guest.http
      .post('/sso/acme/callback')
      .type(type)
      .send(`state=${'x'.repeat(5000)}`);
    expect(status).toBe(413);
  });

  test('refuses a body that is no answer', async () => {
    const post = () => own.guest.http.post('/sso/acme/callback');
    for (const request of [post(), post().send({ state: ['a'] }), post().type('form').send('state[a]=b')])
      expect((await request).status).toBe(400);
  });
});
