import type { ApolloDriverConfig } from '@nestjs/apollo';
import { Inject, Injectable } from '@nestjs/common';
import type { GqlOptionsFactory } from '@nestjs/graphql';
import type { GraphQLSchema } from 'graphql';
import { UsageError } from '../errors/usage-error.js';
import { APOLLO_OPTIONS, type ApolloOptions, checkApolloOptions } from './apollo/apollo-options.js';
import { ApplicationHooks } from './apollo/application-hooks.js';
import { markOrphanedTypes } from './apollo/orphaned-types.js';
import { writeSchemaFile } from './apollo/schema-file.js';
import { markApplicationFields } from './execution/application-fields.js';
import { FieldResolvers } from './schema/field-resolvers.js';
import { SchemaPreparer } from './schema/schema-preparer.js';

/** The options with which Nest builds the schema. ApolloServers has those of the servers. */
@Injectable()
export class DriverOptions implements GqlOptionsFactory<ApolloDriverConfig> {
  constructor(
    @Inject(APOLLO_OPTIONS) private readonly options: ApolloOptions,
    private readonly hooks: ApplicationHooks,
    private readonly preparer: SchemaPreparer,
    private readonly fieldResolvers: FieldResolvers,
  ) {}

  createGqlOptions(): ApolloDriverConfig {
    const { options } = this;
    checkApolloOptions(options);
    return {
      autoSchemaFile: true,
      buildSchemaOptions: options.buildSchemaOptions,
      fieldResolverEnhancers: options.fieldResolverEnhancers ?? [],
      inheritResolversFromInterfaces: options.inheritResolversFromInterfaces,
      metadata: options.metadata,
      resolvers: options.resolvers,
      sortSchema: options.sortSchema,
      transformResolvers: options.transformResolvers,
      transformSchema: (built) => this.finish(built),
    };
  }

  private async finish(built: GraphQLSchema): Promise<GraphQLSchema> {
    const { buildSchemaOptions, transformSchema, transformAutoSchemaFile } = this.options;
    markOrphanedTypes(built, buildSchemaOptions?.orphanedTypes);
    const prepared = this.preparer.prepare(built, { isObserved: this.hooks.canSeeRows() });
    markApplicationFields(prepared, this.fieldResolvers.all());

    if (!transformAutoSchemaFile) await writeSchemaFile(prepared, this.options);
    const schema = transformSchema ? await transformSchema(prepared) : prepared;
    if (transformAutoSchemaFile) await writeSchemaFile(schema, this.options);
    assertNoSubscriptions(schema);
    return schema;
  }
}

function assertNoSubscriptions(schema: GraphQLSchema): void {
  const names = Object.keys(schema.getSubscriptionType()?.getFields() ?? {});
  if (names.length === 0) return;
  throw new UsageError(
    `Airside's driver has no WebSocket transport, so it cannot serve a @Subscription (${names.join(', ')}). ` +
      "For that, set up your own GraphQLModule and give Airside `graphql: 'external'`.",
  );
}
