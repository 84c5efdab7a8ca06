/** A directory has several addresses for a person, and an account has one. It counts as primary, and for work. */
import { normalizeEmail } from '../../../emails/email-address.js';
import { badRequest } from '../scim-error.js';
import { type Comparison, parseFilter } from './filter.js';
import { booleanOf, isObject, memberOf } from './json-body.js';

/** Null for an empty list, and undefined if the account's address is not among these. */
export function chosenAddress(emails: unknown, isAddition: boolean): unknown {
  const entries: unknown[] = [emails].flat();
  if (!entries.every(isObject))
    throw badRequest('invalidValue', 'emails must be a list of objects with a value.');
  const primary = entries.find((entry) => booleanOf(memberOf(entry, 'primary')));
  const chosen = primary ?? entries.find((entry) => isWork(memberOf(entry, 'type')));
  if (chosen) return memberOf(chosen, 'value');
  if (isAddition) return undefined;
  return entries[0] ? memberOf(entries[0], 'value') : null;
}

/** Whether the filter of a path such as `emails[type eq "work"]` means the account's address. */
export function selectsAddress(filter: string, address: string | undefined): boolean {
  return parseFilter(filter).every(({ name, value }) => {
    if (name !== 'value') return describesAddress({ name, value });
    return address !== undefined && normalizeEmail(value) === normalizeEmail(address);
  });
}

export function describesAddress({ name, value }: Comparison): boolean {
  return (name === 'type' && isWork(value)) || (name === 'primary' && booleanOf(value) === true);
}

function isWork(type: unknown): boolean {
  return typeof type === 'string' && type.toLowerCase() === 'work';
}
