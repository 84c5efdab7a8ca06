import { AppError } from '../../../platform/errors/app-error.js';
import type { Visit } from '../../visit.js';
import type { SsoProvider } from '../providers/provider-options.js';
import type { Answer } from './answers/answer.js';
import { listResponse } from './answers/list-response.js';
import { selectAttributes } from './answers/select-attributes.js';
import { userResource } from './answers/user-resource.js';
import { refusalOf } from './refusal.js';
import type { Changes } from './requests/changes.js';
import { parseFilter } from './requests/filter.js';
import { pageOf } from './requests/page.js';
import { changesOfPatch } from './requests/patch.js';
import { changesOfResource } from './requests/resource.js';
import { noSuchUser, ScimError } from './scim-error.js';
import type { ScimServices } from './scim-services.js';
import { UserQueries, type UserRow } from './users/user-queries.js';
import { UserWriter } from './users/user-writer.js';

interface Call {
  query: URLSearchParams;
  visit: Visit;
}

/** The operations at /Users. */
export class UsersEndpoint {
  private readonly queries: UserQueries;
  private readonly writer: UserWriter;

  constructor(
    private readonly services: ScimServices,
    provider: SsoProvider,
    private readonly baseUrl: string,
  ) {
    this.queries = new UserQueries(services, provider);
    this.writer = new UserWriter(services, provider, this.queries);
  }

  async list(call: Call): Promise<Answer> {
    const filter = call.query.get('filter')?.trim();
    const page = pageOf(call.query);
    const { users, total } = await this.queries.list(filter ? parseFilter(filter) : [], page);
    const resources = users.map((user) => this.present(user, call));
    return { status: 200, body: listResponse(resources, total, page.startIndex) };
  }

  async get(id: string, call: Call): Promise<Answer> {
    return { status: 200, body: this.present(await this.find(id), call) };
  }

  async create(body: object, call: Call): Promise<Answer> {
    const changes = changesOfResource(body);
    if (changes.problem) throw changes.problem;
    const user = await this.writer.create(changes, call.visit);
    return { status: 201, headers: { location: this.locationOf(user) }, body: this.present(user, call) };
  }

  async replace(id: string, body: object, call: Call): Promise<Answer> {
    return this.update(await this.find(id), changesOfResource(body), call);
  }

  async patch(id: string, body: object, call: Call): Promise<Answer> {
    const user = await this.find(id);
    return this.update(user, changesOfPatch(body, user.email), call);
  }

  async delete(id: string, { visit }: Call): Promise<Answer> {
    const user = await this.find(id);
    await this.writer.shutOut(user.id, 'deleted', visit);
    return { status: 204 };
  }

  /** All or nothing, but for one thing: no fault in the rest of a request keeps a leaver in. */
  private async update({ id }: UserRow, changes: Changes, call: Call): Promise<Answer> {
    try {
      if (changes.problem) throw changes.problem;
      return { status: 200, body: this.present(await this.writer.update(id, changes, call.visit), call) };
    } catch (error) {
      if (changes.active !== false) throw error;
      await this.writer.shutOut(id, 'inactive', call.visit);
      const refusal = error instanceof AppError ? refusalOf(error, this.services.catalogue) : error;
      if (!(refusal instanceof ScimError)) throw error;
      const detail = `${refusal.message} The user was deactivated, and nothing else was changed.`;
      throw new ScimError(refusal.status, detail, refusal.scimType, refusal.headers);
    }
  }

  private async find(id: string): Promise<UserRow> {
    const user = await this.queries.find(id);
    if (!user) throw noSuchUser();
    return user;
  }

  private present(user: UserRow, { query }: Call): object {
    return selectAttributes(userResource(user, this.locationOf(user)), query);
  }

  private locationOf({ id }: UserRow): string {
    return `${this.baseUrl}/Users/${id}`;
  }
}
