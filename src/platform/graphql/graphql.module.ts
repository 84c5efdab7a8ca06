import { type DynamicModule, Module } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import type { Placement } from '../runtime/placement.js';
import { ErrorPresenter } from './errors/error-presenter.js';
import { ExternalGraphqlModule } from './external/external-graphql.module.js';
import { OwnGraphqlModule } from './own-graphql.module.js';
import { FieldResolvers } from './schema/field-resolvers.js';
import { SchemaPreparer } from './schema/schema-preparer.js';
import { SchemaSteps } from './schema/schema-steps.js';

const SHARED = [ErrorPresenter, FieldResolvers, SchemaPreparer, SchemaSteps];

@Module({})
export class GraphqlModule {
  static forRoot({ ownsGraphql }: Placement): DynamicModule {
    return {
      module: GraphqlModule,
      global: true,
      imports: [DiscoveryModule, ownsGraphql ? OwnGraphqlModule : ExternalGraphqlModule],
      providers: SHARED,
      exports: [...SHARED, DiscoveryModule],
    };
  }
}
