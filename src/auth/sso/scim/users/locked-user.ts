import type { EntityManager } from '@mikro-orm/postgresql';
import type { Account } from '../../../account.entity.js';
import type { Visit } from '../../../visit.js';
import type { ScimUser } from '../scim-user.entity.js';

/** A user whom a request is changing. `em` holds the account's row lock. */
export interface LockedUser {
  em: EntityManager;
  account: Account;
  record: ScimUser;
  visit: Visit;
}
