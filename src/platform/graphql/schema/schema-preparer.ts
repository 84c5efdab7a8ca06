import { pruneSchema } from '@graphql-tools/utils';
import { Injectable } from '@nestjs/common';
import { ApplicationConfig } from '@nestjs/core';
import { type GraphQLSchema, isObjectType } from 'graphql';
import { UsageError } from '../../errors/usage-error.js';
import { Placement } from '../../runtime/placement.js';
import { KEEP_ORPHANS } from '../apollo/orphaned-types.js';
import { paceLists } from '../execution/paced-lists.js';
import { readRowsDirectly } from '../plain-rows.js';
import { allowPruning } from '../selection.js';
import { withoutOtherFeatures } from './feature-types.js';
import { type FieldResolver, FieldResolvers } from './field-resolvers.js';
import { nameScalars } from './scalar-names.js';
import { SchemaSteps } from './schema-steps.js';

/** Finishes the schema that Nest has built. */
@Injectable()
export class SchemaPreparer {
  constructor(
    private readonly steps: SchemaSteps,
    private readonly fieldResolvers: FieldResolvers,
    private readonly placement: Placement,
    private readonly config: ApplicationConfig,
  ) {}

  /** What any schema needs, whoever serves it. */
  complete(built: GraphQLSchema): GraphQLSchema {
    for (const resolver of this.fieldResolvers.all()) assertNotComputed(built, resolver);
    return this.steps.apply(withoutOtherFeatures(built, this.placement.features));
  }

  /**
   * For Airside's own driver: adds the fast paths, wherever nobody could tell.
   * `isObserved`: the application's plugins, middleware or transforms can see the rows that resolvers get.
   */
  prepare(built: GraphQLSchema, { isObserved }: { isObserved: boolean }): GraphQLSchema {
    const schema = paceLists(nameScalars(pruneSchema(this.complete(built), KEEP_ORPHANS)));
    if (isObserved) return schema;

    const resolvers = this.fieldResolvers.all();
    readRowsDirectly(schema, namesOf(resolvers));
    if (this.hasGlobalInterceptors()) return schema;
    return allowPruning(schema, namesOf(resolvers.filter(({ isBuiltIn }) => !isBuiltIn)));
  }

  private hasGlobalInterceptors(): boolean {
    return this.config.getGlobalInterceptors().length + this.config.getGlobalRequestInterceptors().length > 0;
  }
}

// By name alone, since Nest also binds a resolver to the subtypes of its type.
function namesOf(resolvers: FieldResolver[]): Set<string> {
  return new Set(resolvers.map(({ fieldName }) => fieldName));
}

function assertNotComputed(schema: GraphQLSchema, { resolver, typeName, fieldName }: FieldResolver): void {
  const type = schema.getType(typeName);
  if (!isObjectType(type) || !type.getFields()[fieldName]?.extensions.compute) return;
  throw new UsageError(
    `${resolver.name} cannot resolve ${typeName}.${fieldName}, which Airside works out itself. Give your field another name.`,
  );
}
