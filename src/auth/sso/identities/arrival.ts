import { AppError } from '../../../platform/errors/app-error.js';
import type { Visit } from '../../visit.js';
import type { Person } from '../flows/person.js';
import type { FlowCaller } from '../flows/sso-flow.entity.js';
import type { SsoProvider } from '../providers/provider-options.js';

/** A person whom a provider has sent back, and whose code the client has redeemed. */
export interface Arrival {
  provider: SsoProvider;
  person: Person;
  caller?: FlowCaller | null;
  visit: Visit;
}

/** A refusal that belongs on an account's audit trail. */
export class SignInRefusal extends AppError {
  constructor(
    reason: string,
    readonly accountId: number,
  ) {
    super('FORBIDDEN', reason);
  }
}
