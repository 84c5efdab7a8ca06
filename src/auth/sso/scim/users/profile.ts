import type { DirectoryAccounts } from '../../identities/directory-accounts.js';
import type { Changes } from '../requests/changes.js';
import { foldUserName } from '../scim-user.entity.js';
import type { LockedUser } from './locked-user.js';

/** Stores the attributes that are only data. A request that changes nothing leaves `updatedAt` alone. */
export function setProfile(
  { em, account, record }: LockedUser,
  changes: Changes,
  directory: DirectoryAccounts,
): void {
  const set = (entity: object, field: string, value: string | null | undefined): void => {
    if (value === undefined || value === (Reflect.get(entity, field) ?? null)) return;
    Reflect.set(entity, field, value);
    account.updatedAt = new Date();
  };
  set(record, 'userName', changes.userName);
  set(record, 'externalId', changes.externalId);
  set(record, 'email', changes.email);
  record.foldedUserName = foldUserName(record.userName);

  const { props } = em.getMetadata(account.constructor);
  for (const field of ['firstName', 'lastName'] as const) {
    const name = changes[field];
    const mayBeNull = props.some((property) => property.name === field && property.nullable);
    if (name) set(account, field, directory.profileOf(em, { [field]: name })[field]);
    else if (mayBeNull) set(account, field, name);
  }
}
