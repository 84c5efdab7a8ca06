import { normalizeEmail } from '../../../emails/email-address.js';
import { USER_SCHEMA } from '../requests/attribute-path.js';
import type { UserRow } from '../users/user-queries.js';

/** An attribute without a value is left out, as Entra asks. */
export function userResource(user: UserRow, location: string): object {
  const name = { givenName: user.firstName ?? undefined, familyName: user.lastName ?? undefined };
  return {
    schemas: [USER_SCHEMA],
    id: String(user.id),
    externalId: user.externalId ?? undefined,
    userName: user.userName,
    name: name.givenName || name.familyName ? name : undefined,
    emails: [{ value: addressOf(user), type: 'work', primary: true }],
    active: !user.isDisabled,
    meta: { resourceType: 'User', created: user.createdAt, lastModified: user.updatedAt, location },
  };
}

/** In the provider's spelling, or it would see a difference to mend at every comparison. */
function addressOf({ email, givenEmail }: UserRow): string {
  return givenEmail && normalizeEmail(givenEmail) === email ? givenEmail : email;
}
