import { isStorable } from '../../../../platform/database/storable-text.js';
import { badRequest, ScimError } from '../scim-error.js';
import { type AttributePath, parsePath, USER_SCHEMA } from './attribute-path.js';
import { chosenAddress, selectsAddress } from './emails.js';
import { booleanOf, isObject, memberOf } from './json-body.js';

const MAX_IDENTIFIER_LENGTH = 256;

/** What a request asks for. An absent attribute stays as it is, and null clears one. */
export interface Changes {
  userName?: string;
  externalId?: string | null;
  email?: string | null;
  firstName?: string | null;
  lastName?: string | null;
  active?: boolean;
  /** The request's first fault. The rest is read all the same, for a deactivation. */
  problem?: ScimError;
}

/** Collects the attributes that Airside keeps. No name from a request is ever used as a key. */
export class ChangeReader {
  constructor(
    readonly changes: Changes,
    /** The user's address before the request, if a path may refer to it. */
    private readonly address?: string,
  ) {}

  attempt(read: () => void): void {
    try {
      read();
    } catch (error) {
      if (!(error instanceof ScimError)) throw error;
      this.changes.problem ??= error;
    }
  }

  /** A key may be a whole path, such as `name.givenName`. */
  setAll(attributes: object, isAddition = false): void {
    const underSchema = memberOf(attributes, USER_SCHEMA.toLowerCase());
    const entries = [attributes, underSchema]
      .filter(isObject)
      .flatMap((object): [string, unknown][] => Object.entries(object));
    for (const [key, value] of entries) {
      const path = parsePath(key);
      if (path) this.attempt(() => this.set(path, value, isAddition));
    }
  }

  /** A null value removes the attribute. */
  set(path: AttributePath, value: unknown, isAddition: boolean): void {
    const { changes } = this;
    switch (path.name) {
      case 'active':
        return this.setActive(value);
      case 'name':
        return this.setName(value);
      case 'emails':
      case 'emails.value':
        return this.setEmail(path, value, isAddition);
      case 'username':
        changes.userName = identifierOf('userName', value) ?? missingUserName();
        return;
      case 'externalid':
        changes.externalId = identifierOf('externalId', value);
        return;
      case 'name.givenname':
        changes.firstName = textOf('name.givenName', value);
        return;
      case 'name.familyname':
        changes.lastName = textOf('name.familyName', value);
    }
  }

  private setActive(value: unknown): void {
    if (value === null) return;
    const active = booleanOf(unwrapped(value));
    if (active === undefined) throw badRequest('invalidValue', 'active must be true or false.');
    this.changes.active = active;
  }

  private setName(name: unknown): void {
    if (name !== null && !isObject(name)) throw badRequest('invalidValue', 'name must be an object.');
    const parts = name ?? { givenName: null, familyName: null };
    for (const [key, value] of Object.entries(parts))
      this.set({ name: `name.${key.toLowerCase()}` }, value, false);
  }

  private setEmail({ name, filter }: AttributePath, value: unknown, isAddition: boolean): void {
    if (filter && !selectsAddress(filter, this.changes.email ?? this.address)) return;
    const address = name === 'emails' && value !== null ? chosenAddress(value, isAddition && !filter) : value;
    if (address !== undefined) this.changes.email = textOf('emails.value', address);
  }
}

export function missingUserName(): never {
  throw badRequest('invalidValue', 'userName is required.');
}

/** Entra's older jobs send a single value as `[{ "value": … }]`. */
function unwrapped(value: unknown): unknown {
  const single: unknown = Array.isArray(value) && value.length === 1 ? value[0] : value;
  return isObject(single) ? memberOf(single, 'value') : single;
}

function textOf(name: string, given: unknown): string | null {
  const value = unwrapped(given);
  if (value === null) return null;
  if (typeof value !== 'string') throw badRequest('invalidValue', `${name} must be text.`);
  if (!isStorable(value)) throw badRequest('invalidValue', `${name} has a NUL or half a surrogate pair.`);
  return value.trim() ? value : null;
}

function identifierOf(name: string, value: unknown): string | null {
  const text = textOf(name, value);
  if (text && text.length > MAX_IDENTIFIER_LENGTH)
    throw badRequest('invalidValue', `${name} can have at most ${MAX_IDENTIFIER_LENGTH} characters.`);
  return text;
}
