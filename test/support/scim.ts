import { randomBytes } from 'node:crypto';

export const USER_SCHEMA = 'urn:ietf:params:scim:schemas:core:2.0:User';
export const ENTERPRISE_SCHEMA = 'urn:ietf:params:scim:schemas:extension:enterprise:2.0:User';

export const tokenOf = (provider) => `the SCIM token of ${provider}`.replaceAll(' ', '-');
export const addressAt = (domain = 'acme.example') => `${randomBytes(5).toString('hex')}@${domain}`;

/** An entry of the provider file, for tests that sign nobody in through it. */
export function scimProvider(id, options = {}) {
  const oidc = { type: 'oidc', issuer: `https://login.${id}.example`, clientId: id, clientSecret: 'secret' };
  return { id, name: id, ...oidc, domains: [`${id}.example`], scimToken: tokenOf(id), ...options };
}

/** What a test expects of a refusal, for `toMatchObject`. */
export function scimError(status, scimType?) {
  const schemas = ['urn:ietf:params:scim:api:messages:2.0:Error'];
  const body = { schemas, status: String(status), ...(scimType && { scimType }) };
  return { status, type: 'application/scim+json', body };
}

/** A directory's side of SCIM. Its methods resolve to `{ status, type, headers, body }`, unless they say otherwise. */
export class ScimClient {
  constructor(
    private readonly app,
    private readonly provider,
  ) {}

  async send(method, path, content?, headers = {}) {
    const response = await fetch(`${this.app.guest.url}/scim/v2${path}`, {
      method,
      headers: {
        authorization: `Bearer ${tokenOf(this.provider)}`,
        'content-type': 'application/scim+json',
        ...headers,
      },
      body: typeof content === 'string' ? content : JSON.stringify(content),
    });
    const text = await response.text();
    const type = response.headers.get('content-type')?.split(';')[0];
    return {
      status: response.status,
      type,
      headers: Object.fromEntries(response.headers),
      body: text && JSON.parse(text),
    };
  }

  get(path, query = {}) {
    return this.send('GET', `${path}?${new URLSearchParams(query)}`);
  }

  post(attributes) {
    return this.send('POST', '/Users', { schemas: [USER_SCHEMA], ...attributes });
  }

  put({ id }, attributes) {
    return this.send('PUT', `/Users/${id}`, { schemas: [USER_SCHEMA], ...attributes });
  }

  patch({ id }, ...Operations) {
    return this.send('PATCH', `/Users/${id}`, {
      schemas: ['urn:ietf:params:scim:api:messages:2.0:PatchOp'],
      Operations,
    });
  }

  replace(user, value) {
    return this.patch(user, { op: 'replace', value });
  }

  delete({ id }) {
    return this.send('DELETE', `/Users/${id}`);
  }

  /** Resolves to the new user. */
  async create(attributes = {}) {
    const { status, body } = await this.post({
      userName: addressAt(`${this.provider}.example`),
      ...attributes,
    });
    if (status !== 201) throw new Error(`Expected a user, got ${JSON.stringify(body)}`);
    return body;
  }

  /** Resolves to the user as it is now. */
  async read({ id }) {
    return (await this.get(`/Users/${id}`)).body;
  }

  /** Resolves to the ids of the matches. */
  async search(filter) {
    const { status, body } = await this.get('/Users', { filter });
    if (status !== 200) throw new Error(`Expected a list, got ${JSON.stringify(body)}`);
    return body.Resources.map(({ id }) => id);
  }
}
