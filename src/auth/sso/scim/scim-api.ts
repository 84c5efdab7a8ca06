import type { Settings } from '../../../platform/config/settings.js';
import { type HttpRequest, queryOf } from '../../../platform/http/exchange.js';
import type { Visit } from '../../visit.js';
import type { SsoProvider } from '../providers/provider-options.js';
import type { Answer } from './answers/answer.js';
import { resourceTypes, schemas, serviceProviderConfig } from './answers/discovery.js';
import { listResponse } from './answers/list-response.js';
import { readJsonObject } from './requests/json-body.js';
import { ScimError } from './scim-error.js';
import type { ScimServices } from './scim-services.js';
import { UsersEndpoint } from './users-endpoint.js';

const NO_GROUPS = 'Airside has no groups, only users. Turn the provisioning of groups off.';

type Methods = Record<string, () => Answer | Promise<Answer>>;

/** The paths and methods of SCIM, for one provider. */
export class ScimApi {
  private readonly baseUrl: string;
  private readonly users: UsersEndpoint;

  constructor(
    services: ScimServices,
    provider: SsoProvider,
    private readonly settings: Settings,
    private readonly prefix: string,
  ) {
    this.baseUrl = settings.PUBLIC_URL + prefix;
    this.users = new UsersEndpoint(services, provider, this.baseUrl);
  }

  async answer(request: HttpRequest, visit: Visit): Promise<Answer> {
    const methods = this.methodsAt(request, visit);
    const run = methods[request.method];
    if (run) return run();
    const allow = Object.keys(methods).join(', ');
    throw new ScimError(405, `This path takes only ${allow}.`, undefined, { allow });
  }

  private methodsAt(request: HttpRequest, visit: Visit): Methods {
    const [endpoint = '', id, ...rest] = this.segmentsOf(request);
    if (rest.length > 0) throw noSuchPath();
    if (id === '.search') throw new ScimError(501, 'Search with GET and `filter`.');
    switch (endpoint.toLowerCase()) {
      case 'users':
        return this.userMethods(request, id, visit);
      case 'groups':
        return groupMethods(request, id);
      case 'serviceproviderconfig':
        if (id) throw noSuchPath();
        return { GET: () => ({ status: 200, body: serviceProviderConfig(this.baseUrl) }) };
      case 'resourcetypes':
        return readOnly(resourceTypes(this.baseUrl), id);
      case 'schemas':
        return readOnly(schemas(this.baseUrl), id);
      case 'bulk':
      case 'me':
      case '.search':
        throw new ScimError(501, `/${endpoint} is not supported.`);
      default:
        throw noSuchPath();
    }
  }

  private userMethods(request: HttpRequest, id: string | undefined, visit: Visit): Methods {
    const { users } = this;
    const call = { query: queryOf(request), visit };
    const body = (): Promise<object> => readJsonObject(request, this.settings.MAX_BODY_BYTES);
    if (!id) return { GET: () => users.list(call), POST: async () => users.create(await body(), call) };
    return {
      GET: () => users.get(id, call),
      PUT: async () => users.replace(id, await body(), call),
      PATCH: async () => users.patch(id, await body(), call),
      DELETE: () => users.delete(id, call),
    };
  }

  /** Empty ones are left out, since a base URL may have been entered with a slash at its end. */
  private segmentsOf({ url }: HttpRequest): string[] {
    const path = url.split('?')[0]!.slice(this.prefix.length);
    try {
      return path.split('/').filter(Boolean).map(decodeURIComponent);
    } catch {
      throw noSuchPath();
    }
  }
}

/** A directory's test of the connection asks for groups, so a search finds none rather than fails. */
function groupMethods({ method }: HttpRequest, id: string | undefined): Methods {
  if (method !== 'GET') throw new ScimError(501, NO_GROUPS);
  if (id) throw new ScimError(404, NO_GROUPS);
  return readOnly([], id);
}

function readOnly(resources: { id: string }[], id: string | undefined): Methods {
  const body = id ? resources.find((resource) => resource.id === id) : listResponse(resources);
  if (!body) throw noSuchPath();
  return { GET: () => ({ status: 200, body }) };
}

function noSuchPath(): ScimError {
  return new ScimError(
    404,
    'Nothing is at this path. There are /Users, /ServiceProviderConfig, /ResourceTypes and /Schemas.',
  );
}
