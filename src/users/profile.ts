import type { FieldProblems } from '../platform/errors/field-problems.js';
import { isPhoneNumber, normalizePhone } from './phones/phone-number.js';

export interface Profile {
  firstName?: string | null;
  lastName?: string | null;
  phone?: string | null;
}

const MAX_NAME_LENGTH = 100;

/** The given fields only, trimmed, with blank ones as null. */
export function checkedProfile(problems: FieldProblems, given: Profile, stored: Profile = {}): Profile {
  const profile: Profile = {};
  for (const field of ['firstName', 'lastName', 'phone'] as const) {
    if (given[field] !== undefined) profile[field] = given[field]?.trim() || null;
  }
  problems.limitText('firstName', profile.firstName, MAX_NAME_LENGTH);
  problems.limitText('lastName', profile.lastName, MAX_NAME_LENGTH);
  // An imported phone may be any text, and a form sends it back with every save.
  if (profile.phone && profile.phone !== stored.phone) {
    profile.phone = normalizePhone(profile.phone) || null;
    if (profile.phone && !isPhoneNumber(profile.phone)) problems.add('phone', 'INVALID_PHONE');
  }
  return profile;
}
