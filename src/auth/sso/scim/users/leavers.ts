/** A directory may give a leaver's address to a newcomer, who must not get the leaver's account with it. */
import type { Account } from '../../../account.entity.js';
import type { Changes } from '../requests/changes.js';
import { conflict } from '../scim-error.js';
import type { ScimUser } from '../scim-user.entity.js';

/** Whether a user who is created at a deleted user's address is that same person. */
export function isReturning(record: ScimUser, account: Account, { externalId }: Changes): boolean {
  if (record.state !== 'deleted' || !externalId || externalId !== record.externalId) return false;
  // Unless told otherwise, Entra sends the mail nickname, which passes to the newcomer too.
  const names = [account.email, record.userName].flatMap((name) => [name, name.split('@')[0]!]);
  return !names.some((name) => name.toLowerCase() === externalId.toLowerCase());
}

/** For a disabled account. Okta never deletes: it finds the leaver by userName, and updates that user. */
export function assertSamePerson(record: ScimUser, { externalId }: Changes): void {
  if (record.state !== 'inactive' || !record.externalId || !externalId || externalId === record.externalId)
    return;
  throw conflict(
    'This deactivated user has another externalId, and may be another person. ' +
      'An admin of Airside must enable the account if it is the same person, and otherwise delete it.',
  );
}
