import { getRootTypeNames } from '@graphql-tools/utils';
import { RESOLVER_PROPERTY_METADATA } from '@nestjs/graphql';
import { type GraphQLSchema, isInterfaceType, isObjectType } from 'graphql';
import { UsageError } from '../../platform/errors/usage-error.js';

export function unenforced(place: string): UsageError {
  return new UsageError(
    `The access rule on ${place} would not be enforced. Put it on a method of a resolver, or on that class.`,
  );
}

/** No guard sees a rule that is on a GraphQL type, or on one of its own methods. */
export function assertRulesAreEnforced(schema: GraphQLSchema): void {
  const roots = getRootTypeNames(schema);
  for (const type of Object.values(schema.getTypeMap())) {
    if (type.extensions.accessRuleOn) throw unenforced(type.name);
    if (roots.has(type.name) || !(isObjectType(type) || isInterfaceType(type))) continue;

    for (const { name, extensions } of Object.values(type.getFields())) {
      const method = (extensions.accessRuleOn as (() => object) | undefined)?.();
      if (method && !Reflect.getMetadata(RESOLVER_PROPERTY_METADATA, method))
        throw unenforced(`${type.name}.${name}`);
    }
  }
}
