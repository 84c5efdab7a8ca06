import { isStorable } from '../../../platform/database/storable-text.js';
import { normalizeEmail } from '../../emails/email-address.js';
import type { SsoProvider } from '../providers/provider-options.js';
import { speaksFor } from '../providers/sso-providers.js';
import type { Assertion } from './protocol.js';
import { ProviderFailure } from './protocol.js';

const MAX_SUBJECT_LENGTH = 256;

export interface Names {
  firstName?: string;
  lastName?: string;
}

/** What Airside keeps of a provider's assertion. */
export interface Person extends Names {
  issuer: string;
  subject: string;
  /** Normalised, but perhaps not well formed. */
  email?: string;
  /** Whether the provider speaks for the address's domain, and has not marked the address unverified. */
  isVouched: boolean;
  /** Absent if no value of the provider's `role` matches. */
  role?: string;
}

export function personOf(provider: SsoProvider, assertion: Assertion): Person {
  const { claims: names, issuer } = provider;
  const { claims } = assertion;
  checkRequiredClaims(provider, claims);
  const [subject] = names.subject ? valuesOf(claims, names.subject) : [assertion.subject];
  if (!subject || subject.length > MAX_SUBJECT_LENGTH || !isStorable(subject))
    throw new ProviderFailure('SSO_INVALID_ANSWER', 'The answer has no usable subject');

  const [address] = valuesOf(claims, names.email ?? 'email');
  const email = address && normalizeEmail(address);
  return {
    issuer,
    subject,
    email,
    isVouched: email !== undefined && speaksFor(provider, email) && countsAsVerified(provider, claims),
    firstName: valuesOf(claims, names.firstName ?? 'given_name')[0],
    lastName: valuesOf(claims, names.lastName ?? 'family_name')[0],
    role: roleOf(provider, claims),
  };
}

type Claims = Assertion['claims'];

function checkRequiredClaims({ requiredClaims }: SsoProvider, claims: Claims): void {
  for (const [name, accepted] of Object.entries(requiredClaims)) {
    if (!hasAnyOf(claims, name, accepted))
      throw new ProviderFailure('SSO_DENIED', `The claim ${name} has none of the values in requiredClaims`);
  }
}

/** Many directories have no such claim. One that the operator has named must be there. */
function countsAsVerified({ claims: { emailVerified } }: SsoProvider, claims: Claims): boolean {
  const [mark] = valuesOf(claims, emailVerified ?? 'email_verified');
  if (mark === undefined) return emailVerified === undefined;
  return ['true', '1'].includes(mark.toLowerCase());
}

function roleOf({ role }: SsoProvider, claims: Claims): string | undefined {
  if (!role) return undefined;
  return Object.keys(role.values).find((name) => hasAnyOf(claims, role.claim, role.values[name]!));
}

function hasAnyOf(claims: Claims, name: string, wanted: string[]): boolean {
  return valuesOf(claims, name).some((value) => wanted.includes(value));
}

/** A claim may be one value or a list, and a boolean may come as text. */
export function valuesOf(claims: Claims, name: string): string[] {
  const values = [claimAt(claims, name)].flat();
  const scalars = values.filter((value) => ['string', 'number', 'boolean'].includes(typeof value));
  return scalars.map(String).filter((value) => value.trim() && isStorable(value));
}

/** `realm_access.roles` reaches into an object, unless a claim has that very name, as a URL would. */
function claimAt(claims: Claims, name: string): unknown {
  if (Object.hasOwn(claims, name)) return claims[name];
  let value: unknown = claims;
  for (const key of name.split('.')) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined;
    value = (value as Claims)[key];
  }
  return value;
}
