import { applyDecorators, type CustomDecorator, type Type } from '@nestjs/common';
import { Field, Mutation, ObjectType, Query, type ReturnTypeFunc } from '@nestjs/graphql';
import { MAIN_ROUTE, ServedAt } from '../../platform/graphql/routes.js';
import { ForAccount, namesKind, Roles, ruleOn, SignedIn } from '../access/access-rules.js';
import { SessionOnly } from '../access/caller-marks.js';
import { DEFAULT_KIND } from '../account-kind.js';
import type { AdminView } from '../administration/admin-view.js';
import type { ProfileArguments } from '../registration/profile-arguments.js';
import {
  type AccountOptions,
  ADMIN_OPERATIONS,
  type AdministeredBy,
  checkOptions,
  isChosen,
  MAILING_RESETS,
  type OperationName,
  OPERATIONS,
} from './account-options.js';
import { type PayloadField, payloadType } from './payloads.js';

/** What Airside's own kinds of account can say besides. */
export type KindOptions = AccountOptions & {
  profileArguments?: ProfileArguments;
  adminView?: AdminView;
  roles?: readonly string[];
};

@ObjectType({ description: 'An account that has no GraphQL type of its own.' })
class Authenticatable {
  @Field() email!: string;
}

/** Names and places the operations of one kind of account. An account's own manage credentials, so no API key can call them. */
export class Mount {
  constructor(readonly options: KindOptions) {
    checkOptions(options);
  }

  /** Declares `<kind><Operation>`, with a payload type of common fields or those of an abstract type. */
  mutation(operation: OperationName, fields: PayloadField[] | Type, description: string): MethodDecorator {
    const name = this.nameOf(operation);
    const payload = payloadType(`${capitalized(name)}Payload`, fields, this.options.type ?? Authenticatable);
    return this.spellingOf(
      operation,
      Mutation(() => payload, { name, description, nullable: true }),
    );
  }

  query(operation: OperationName, type: ReturnTypeFunc, description: string): MethodDecorator {
    return this.spellingOf(operation, Query(type, { name: this.nameOf(operation), description }));
  }

  /** Applies a declaration only while the built-in operation is mounted, so no spelling outlives a skip or a replacement. */
  spellingOf(operation: OperationName, declaration: MethodDecorator): MethodDecorator {
    return this.isBuiltIn(operation)
      ? applyDecorators(ForAccount(this.options.name), SessionOnly(), this.placement(), declaration)
      : applyDecorators();
  }

  /** Declares `<kind><Operation>` for those who administer the kind. An API key can call it, unless it is `@SessionOnly()`. */
  forAdmins(operation: OperationName, declare: (name: string) => MethodDecorator): MethodDecorator {
    const { administeredBy } = this.options;
    if (!administeredBy || !this.isBuiltIn(operation)) return applyDecorators();
    return applyDecorators(
      ForAccount(administeredBy.kind),
      ruleOf(administeredBy),
      this.placement(),
      declare(this.nameOf(operation)),
    );
  }

  /**
   * Declares a field only while one of these built-in operations is mounted. Nest puts the type of any
   * declared field into the schema, where it would take a name that the application may need.
   */
  fieldFor(
    operations: readonly OperationName[],
    declaration: MethodDecorator | PropertyDecorator,
  ): MethodDecorator & PropertyDecorator {
    const isNeeded = operations.some((operation) => this.isBuiltIn(operation));
    return isNeeded ? applyDecorators(declaration) : applyDecorators();
  }

  isBuiltIn(operation: OperationName): boolean {
    return this.offers(operation) && !this.options.operations?.[operation];
  }

  /** The application's own resolvers, given this kind and these routes. */
  customResolvers(): Type[] {
    const { name, operations = {}, additionalOperations = [], administeredBy } = this.options;
    const replacements = OPERATIONS.flatMap(
      (operation) => (this.offers(operation) && operations[operation]) || [],
    );
    const resolvers = [...new Set([...replacements, ...additionalOperations])];
    for (const resolver of resolvers) {
      const isForAdmins = ADMIN_OPERATIONS.some((operation) => operations[operation] === resolver);
      if (isForAdmins) guardForAdmins(resolver, administeredBy!);
      else ForAccount(name)(resolver);
      const methods = Object.entries(Object.getOwnPropertyDescriptors(resolver.prototype));
      for (const [method, descriptor] of methods)
        applyDecorators(SessionOnly(), this.placement())(resolver.prototype as object, method, descriptor);
    }
    return resolvers;
  }

  offers(operation: OperationName): boolean {
    if (!isChosen(this.options, operation)) return false;
    // The rules below are about what the built-in operations do.
    if (this.options.operations?.[operation]) return true;
    // A passkey would get round the checks of an application that has skipped or replaced `login`.
    if (operation === 'passkeyLogin' && !this.options.only && !this.isBuiltIn('login')) return false;
    return !MAILING_RESETS.includes(operation) || this.offers('updatePasswordWithToken');
  }

  /** The user's API keys and providers have no prefix: `apiKeys`, but `memberApiKeys`. */
  nameOf(operation: OperationName | 'apiKeyOperations'): string {
    const { name } = this.options;
    const isUnprefixed = operation.startsWith('apiKey') || operation === 'ssoProviders';
    if (name === DEFAULT_KIND && isUnprefixed) return operation;
    return name + capitalized(operation);
  }

  private placement(): MethodDecorator {
    return ServedAt(this.options.routes ?? [MAIN_ROUTE]);
  }
}

function ruleOf({ roles }: AdministeredBy): CustomDecorator {
  return roles === 'any' ? SignedIn() : Roles(...roles);
}

/** Without a rule, any account could call it. */
function guardForAdmins(resolver: Type, administeredBy: AdministeredBy): void {
  if (!namesKind(resolver)) ForAccount(administeredBy.kind)(resolver);
  if (!ruleOn(resolver)) ruleOf(administeredBy)(resolver);
}

export function capitalized(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}
