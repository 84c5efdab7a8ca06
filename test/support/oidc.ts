import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import Provider from 'oidc-provider';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { TEST_SETTINGS } from './app.js';

const CLIENT_SECRET = 'the secret of a client in tests';
const LOGIN_FORM = `<!doctype html><html lang="en"><title>Directory</title>
  <form method="post"><label>Subject <input name="subject"></label><button>Sign in</button><button name="cancel">Cancel</button></form>`;

export function newSigningKey() {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  return { ...privateKey.export({ format: 'jwk' }), kid: randomUUID() };
}

/** A real OpenID provider on loopback, whose login page asks for a subject and nothing else. */
export class OidcDirectory {
  issuer;
  /** Claims by subject. A test may change them between sign-ins. */
  people = new Map();
  /** The path of every request so far. */
  requests = [];
  /** The first one signs. */
  keys = [newSigningKey()];
  private clients = new Map();
  private overrides = new Map();
  private server;
  private provider;
  private serveProvider;

  async start() {
    this.server = createServer((request, response) => void this.handle(request, response));
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.issuer = `http://127.0.0.1:${this.server.address().port}`;
    return this;
  }

  async stop() {
    this.server.closeAllConnections();
    await new Promise((resolve) => this.server.close(resolve));
  }

  /** Registers a client, and gives its entry for the provider file. */
  entry(id, options = {}, publicUrl = TEST_SETTINGS.PUBLIC_URL) {
    const redirect_uris = [`${publicUrl}/sso/${id}/callback`];
    this.clients.set(id, { client_id: id, client_secret: CLIENT_SECRET, redirect_uris });
    this.provider = undefined;
    const name = id[0].toUpperCase() + id.slice(1);
    return {
      id,
      name,
      type: 'oidc',
      issuer: this.issuer,
      clientId: id,
      clientSecret: CLIENT_SECRET,
      ...options,
    };
  }

  /** A new person with a verified address. Returns their claims. */
  add(domain, claims = {}) {
    const sub = randomUUID();
    const person = { sub, email: `${sub.slice(0, 8)}@${domain}`, email_verified: true, ...claims };
    this.people.set(person.sub, person);
    return person;
  }

  /** Signs with a new key from now on, and withdraws the old one. */
  rotateKeys(key = newSigningKey()) {
    this.keys = [key];
    this.provider = undefined;
  }

  /** Until the test ends, `handler` takes a path's requests. It can hand one to the provider with its third argument. */
  override(path, handler) {
    this.overrides.set(path, handler);
    const restore = () => void this.overrides.delete(path);
    onTestFinished(restore);
    return restore;
  }

  /** Does what a new browser would, up to the callback. Resolves to the callback's URL. Without a person, it cancels. */
  async visit(url, person) {
    const cookies = new Map();
    let next = new URL(url);
    while (next.origin === this.issuer) {
      const isLogin = next.pathname.startsWith('/interaction/');
      const body = new URLSearchParams(person ? { subject: person.sub } : { cancel: '' });
      const headers = { cookie: [...cookies.values()].join('; ') };
      const response = await fetch(next, {
        redirect: 'manual',
        headers,
        ...(isLogin && { method: 'POST', body }),
      });
      const page = await response.text();
      if (!response.headers.has('location'))
        throw new Error(`The provider answered ${response.status}: ${page}`);
      for (const cookie of response.headers.getSetCookie())
        cookies.set(cookie.split('=')[0], cookie.split(';')[0]);
      next = new URL(response.headers.get('location'), next);
    }
    return next;
  }

  private async handle(request, response) {
    if (!this.provider) this.configure();
    const { pathname } = new URL(request.url, this.issuer);
    this.requests.push(pathname);
    const override = this.overrides.get(pathname);
    if (override) return override(request, response, () => this.serveProvider(request, response));
    if (!request.url.startsWith('/interaction/')) return this.serveProvider(request, response);
    if (request.method === 'GET') return response.setHeader('content-type', 'text/html').end(LOGIN_FORM);

    const form = new URLSearchParams(await text(request));
    if (form.has('cancel'))
      return this.provider.interactionFinished(request, response, { error: 'access_denied' });
    const accountId = form.get('subject');
    const { params } = await this.provider.interactionDetails(request, response);
    const grant = new this.provider.Grant({ accountId, clientId: params.client_id });
    grant.addOIDCScope(params.scope);
    const result = { login: { accountId }, consent: { grantId: await grant.save() } };
    return this.provider.interactionFinished(request, response, result);
  }

  private configure() {
    const lifetimes = ['AccessToken', 'Grant', 'IdToken', 'Interaction', 'Session'].map((name) => [
      name,
      600,
    ]);
    this.provider = new Provider(this.issuer, {
      clients: [...this.clients.values()],
      jwks: { keys: this.keys },
      claims: {
        email: ['email', 'email_verified'],
        profile: ['given_name', 'family_name', 'groups', 'realm_access', 'hd', 'oid', 'upn', 'xms_edov'],
      },
      cookies: { keys: ['a key for the cookies of tests'] },
      features: { devInteractions: { enabled: false } },
      pkce: { required: () => true },
      ttl: Object.fromEntries(lifetimes),
      findAccount: (_context, accountId) => ({ accountId, claims: () => this.people.get(accountId) }),
    });
    this.serveProvider = this.provider.callback();
  }
}

/** Call it before `useApp`, whose settings can then name its entries. */
export function useDirectory() {
  const directory = new OidcDirectory();
  beforeAll(async () => void (await directory.start()));
  afterAll(() => directory.stop());
  return directory;
}
