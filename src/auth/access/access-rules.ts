import { applyDecorators, type CustomDecorator, SetMetadata } from '@nestjs/common';
import { Extensions } from '@nestjs/graphql';
import { ACCESS_RULE } from '../../platform/graphql/public.decorator.js';
import type { Account } from '../account.entity.js';
import { DEFAULT_KIND } from '../account-kind.js';

const KIND = 'airside:account-kind';

export type AccessRule =
  | { name: 'public' | 'signed in'; allows?: undefined }
  | { name: string; allows: (account: never) => boolean | Promise<boolean> };

export { Public } from '../../platform/graphql/public.decorator.js';

/** Needs a session. This is what an unmarked operation gets, unless the guard's default was changed. */
export function SignedIn(): CustomDecorator {
  return ruleDecorator({ name: 'signed in' });
}

/** Needs a session whose account has one of these roles. */
export function Roles(...roles: string[]): CustomDecorator {
  const allows = ({ role }: { role: string }): boolean => roles.includes(role);
  return ruleDecorator({ name: `role ${roles.join(' or ')}`, allows });
}

/** Needs a session whose account satisfies the predicate. */
export function Allow<Of extends Account>(
  allows: (account: Of) => boolean | Promise<boolean>,
): CustomDecorator {
  return ruleDecorator({ name: `predicate ${allows.name}`.trim(), allows });
}

/** Makes the rule, and `@CurrentUser()`, refer to another kind of account than `user`. */
export function ForAccount(kind: string): CustomDecorator {
  return SetMetadata(KIND, kind);
}

function ruleDecorator(rule: AccessRule): CustomDecorator {
  const setRule = SetMetadata(ACCESS_RULE, rule);
  // The extension shows a rule that has been put where no guard would see it.
  const decorator = applyDecorators(setRule, Extensions({ hasAccessRule: true }));
  return Object.assign(decorator, { KEY: setRule.KEY });
}

export interface Access {
  rule?: AccessRule;
  kind: string;
}

/** A method's marks win over its class's. */
export function accessOf(handler: object, owner: object): Access {
  const read = <Value>(key: string): Value | undefined =>
    (Reflect.getMetadata(key, handler) ?? Reflect.getMetadata(key, owner)) as Value | undefined;
  return { rule: read<AccessRule>(ACCESS_RULE), kind: read<string>(KIND) ?? DEFAULT_KIND };
}
