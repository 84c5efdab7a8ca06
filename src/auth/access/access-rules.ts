import { type CustomDecorator, SetMetadata } from '@nestjs/common';
import type { Account } from '../account.entity.js';
import { DEFAULT_KIND } from '../account-kind.js';

const RULE = 'airside:access';
const KIND = 'airside:account-kind';

export type AccessRule =
  | { name: 'public' | 'signed in'; allows?: undefined }
  | { name: string; allows: (account: never) => boolean | Promise<boolean> };

/** Needs no session. */
export function Public(): CustomDecorator {
  return SetMetadata<string, AccessRule>(RULE, { name: 'public' });
}

/** Needs a session. This is what an unmarked operation gets, unless the guard's default was changed. */
export function SignedIn(): CustomDecorator {
  return SetMetadata<string, AccessRule>(RULE, { name: 'signed in' });
}

/** Needs a session whose account has one of these roles. */
export function Roles(...roles: string[]): CustomDecorator {
  const allows = ({ role }: { role: string }): boolean => roles.includes(role);
  return SetMetadata<string, AccessRule>(RULE, { name: `role ${roles.join(' or ')}`, allows });
}

/** Needs a session whose account satisfies the predicate. */
export function Allow<Of extends Account>(
  allows: (account: Of) => boolean | Promise<boolean>,
): CustomDecorator {
  return SetMetadata<string, AccessRule>(RULE, { name: `predicate ${allows.name}`.trim(), allows });
}

/** Makes the rule, and `@CurrentUser()`, refer to another kind of account than `user`. */
export function ForAccount(kind: string): CustomDecorator {
  return SetMetadata(KIND, kind);
}

export interface Access {
  rule?: AccessRule;
  kind: string;
}

/** A method's marks win over its class's. */
export function accessOf(handler: object, owner: object): Access {
  const read = <Value>(key: string): Value | undefined =>
    (Reflect.getMetadata(key, handler) ?? Reflect.getMetadata(key, owner)) as Value | undefined;
  return { rule: read<AccessRule>(RULE), kind: read<string>(KIND) ?? DEFAULT_KIND };
}
