import { PluginsExplorerService } from '@nestjs/apollo';
import { Inject, Injectable } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { ResolverDecoratorHost } from '@nestjs/graphql';
import { APOLLO_OPTIONS, type ApolloOptions } from './apollo-options.js';
import type { Plugin } from './plugin-kinds.js';

/** The ways in which an application takes part in every operation. Ask only once all providers exist. */
@Injectable()
export class ApplicationHooks {
  constructor(
    @Inject(APOLLO_OPTIONS) private readonly options: ApolloOptions,
    private readonly modules: ModulesContainer,
    private readonly decorators: ResolverDecoratorHost,
  ) {}

  /** Those in the `apollo` option, then the `@Plugin()` providers. */
  plugins(): Plugin[] {
    const providers = new PluginsExplorerService(this.modules).explore({}) as Plugin[];
    return [...(this.options.plugins ?? []), ...providers];
  }

  /** Whether any of them is handed the rows that Airside's resolvers return. */
  canSeeRows(): boolean {
    const { buildSchemaOptions, fieldResolverEnhancers, resolvers, transformResolvers, transformSchema } =
      this.options;
    return (
      this.plugins().some(hearsRequests) ||
      Boolean(buildSchemaOptions?.fieldMiddleware?.length) ||
      Boolean(fieldResolverEnhancers?.length) ||
      Boolean(resolvers ?? transformResolvers ?? transformSchema ?? this.decorators.getDecorator())
    );
  }
}

export function hearsRequests(plugin: Plugin): boolean {
  return plugin.requestDidStart !== undefined;
}
