/** What the server says of itself: RFC 7643, sections 5 to 7. */
import { USER_SCHEMA } from '../requests/attribute-path.js';
import { MAX_PAGE_SIZE } from '../requests/page.js';

const CORE = 'urn:ietf:params:scim:schemas:core:2.0';

export function serviceProviderConfig(baseUrl: string): object {
  return {
    schemas: [`${CORE}:ServiceProviderConfig`],
    patch: { supported: true },
    bulk: { supported: false, maxOperations: 0, maxPayloadSize: 0 },
    filter: { supported: true, maxResults: MAX_PAGE_SIZE },
    changePassword: { supported: false },
    sort: { supported: false },
    etag: { supported: false },
    authenticationSchemes: [
      {
        type: 'oauthbearertoken',
        name: 'Bearer token',
        description: 'The provider’s scimToken.',
        primary: true,
      },
    ],
    meta: { resourceType: 'ServiceProviderConfig', location: `${baseUrl}/ServiceProviderConfig` },
  };
}

export function resourceTypes(baseUrl: string): { id: string }[] {
  const user = {
    schemas: [`${CORE}:ResourceType`],
    id: 'User',
    name: 'User',
    description: 'An account. There are no groups.',
    endpoint: '/Users',
    schema: USER_SCHEMA,
    meta: { resourceType: 'ResourceType', location: `${baseUrl}/ResourceTypes/User` },
  };
  return [user];
}

export function schemas(baseUrl: string): { id: string }[] {
  const user = {
    schemas: [`${CORE}:Schema`],
    id: USER_SCHEMA,
    name: 'User',
    description: 'An account. Other attributes are accepted, and dropped.',
    attributes: [
      attribute('userName', 'string', 'The address, unless `emails` has one.', {
        required: true,
        uniqueness: 'server',
      }),
      attribute('name', 'complex', 'The person’s name.', {
        subAttributes: [
          attribute('givenName', 'string', 'The first name.'),
          attribute('familyName', 'string', 'The last name.'),
        ],
      }),
      attribute('emails', 'complex', 'One is kept: the primary one, else that for work, else the first.', {
        multiValued: true,
        subAttributes: [
          attribute('value', 'string', 'An address in one of the provider’s domains.', {
            uniqueness: 'server',
          }),
          attribute('type', 'string', 'Always returned as work.', { canonicalValues: ['work'] }),
          attribute('primary', 'boolean', 'Always returned as true.'),
        ],
      }),
      attribute('active', 'boolean', 'False while the account is disabled.'),
    ],
    meta: { resourceType: 'Schema', location: `${baseUrl}/Schemas/${USER_SCHEMA}` },
  };
  return [user];
}

function attribute(name: string, type: string, description: string, more: object = {}): object {
  const usual = { multiValued: false, required: false, mutability: 'readWrite', returned: 'default' };
  const ofText = type === 'string' && { caseExact: false, uniqueness: 'none' };
  return { name, type, description, ...usual, ...ofText, ...more };
}
