import { applyDecorators, type CustomDecorator, SetMetadata } from '@nestjs/common';
import { GUARDS_METADATA } from '@nestjs/common/constants.js';
import { Extensions } from '@nestjs/graphql';
import { ACCESS_RULE } from '../../platform/graphql/public.decorator.js';
import type { Account } from '../account.entity.js';
import { DEFAULT_KIND } from '../account-kind.js';
import { unenforced } from './unenforced-rules.js';

const KIND = 'airside:account-kind';
const IS_AUTH_GUARD = 'airside:auth-guard';
const SIGNED_IN: AccessRule = { name: 'signed in' };

export type AccessRule =
  | { name: 'public' | 'signed in'; allows?: undefined }
  | { name: string; allows: (account: never) => boolean | Promise<boolean> };

export { Public } from '../../platform/graphql/public.decorator.js';

/** Needs a session. This is what an unmarked operation gets, unless the guard's default was changed. */
export function SignedIn(): CustomDecorator {
  return ruleDecorator(SIGNED_IN);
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

/** Marks the guard, so that naming it or a subclass in `@UseGuards` counts as `@SignedIn()`. */
export function IsAuthGuard(): CustomDecorator {
  return SetMetadata(IS_AUTH_GUARD, true);
}

function ruleDecorator(rule: AccessRule): CustomDecorator {
  const decorator = (target: object, key?: string | symbol, descriptor?: PropertyDescriptor): void => {
    if (key !== undefined && !descriptor) throw unenforced(`${target.constructor.name}.${String(key)}`);
    const carrier = (): unknown => (key === undefined ? target : Reflect.get(target, key));
    // The extension lets `assertRulesAreEnforced` find a rule that is on a GraphQL type.
    applyDecorators(SetMetadata(ACCESS_RULE, rule), Extensions({ accessRuleOn: carrier }))(
      target,
      key!,
      descriptor!,
    );
  };
  return Object.assign(decorator, { KEY: ACCESS_RULE });
}

export interface Access {
  rule?: AccessRule;
  kind: string;
}

/** A method's marks win over its class's. */
export function accessOf(handler: object, owner: object): Access {
  const kind = (Reflect.getMetadata(KIND, handler) ?? Reflect.getMetadata(KIND, owner)) as string | undefined;
  return { rule: ruleOn(handler) ?? ruleOn(owner), kind: kind ?? DEFAULT_KIND };
}

/** Whether a method or class has `@ForAccount`. */
export function namesKind(target: object): boolean {
  return Reflect.hasMetadata(KIND, target);
}

export function ruleOn(target: object): AccessRule | undefined {
  const rule = Reflect.getMetadata(ACCESS_RULE, target) as AccessRule | undefined;
  if (rule) return rule;
  const guards = Reflect.getMetadata(GUARDS_METADATA, target) as object[] | undefined;
  return guards?.some(isAuthGuard) ? SIGNED_IN : undefined;
}

function isAuthGuard(guard: object): boolean {
  return Reflect.hasMetadata(IS_AUTH_GUARD, typeof guard === 'function' ? guard : guard.constructor);
}
