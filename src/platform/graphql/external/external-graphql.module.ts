import { ApolloDriver, type ApolloDriverConfig } from '@nestjs/apollo';
import { Global, Module, type OnApplicationBootstrap, type OnModuleInit } from '@nestjs/common';
import { APP_FILTER, DiscoveryService } from '@nestjs/core';
import type { GraphQLSchema } from 'graphql';
import { UsageError } from '../../errors/usage-error.js';
import { driversIn } from '../drivers.js';
import { AppErrorFilter } from '../errors/error.filter.js';
import { ErrorPresenter } from '../errors/error-presenter.js';
import { MAIN_ROUTE, routesIn } from '../routes.js';
import { SchemaPreparer } from '../schema/schema-preparer.js';
import { ExternalContexts, type MakeContext } from './external-contexts.js';
import { ExternalErrors } from './external-errors.js';
import { withMaskedFields } from './masked-fields.js';
import { KEEP_CREDENTIALS_OUT_OF_CACHES } from './no-store.plugin.js';

/** Joins an application's own `GraphQLModule`. It is global, so that Nest initialises it before that module. */
@Global()
@Module({ providers: [ExternalContexts, ExternalErrors, { provide: APP_FILTER, useClass: AppErrorFilter }] })
export class ExternalGraphqlModule implements OnModuleInit, OnApplicationBootstrap {
  private readonly waiting = new Set<ApolloDriver>();
  private isServed = false;

  constructor(
    private readonly discovery: DiscoveryService,
    private readonly contexts: ExternalContexts,
    private readonly errors: ExternalErrors,
    private readonly preparer: SchemaPreparer,
    private readonly presenter: ErrorPresenter,
  ) {}

  onModuleInit(): void {
    const drivers = driversIn(this.discovery);
    if (drivers.length === 0)
      throw new UsageError(
        "`graphql: 'external'` needs a GraphQLModule.forRoot() among the application's imports.",
      );
    for (const driver of drivers) {
      if (!(driver instanceof ApolloDriver))
        throw new UsageError(
          `\`graphql: 'external'\` works with ApolloDriver, not ${driver.constructor.name}.`,
        );
      this.join(driver);
    }
  }

  onApplicationBootstrap(): void {
    if (this.waiting.size > 0) throw new Error('GraphQLModule has started before Airside could join it.');
    if (!this.isServed)
      throw new UsageError(
        "GraphQLModule's `include` leaves Airside out of every schema. Add AirsideModule to it.",
      );
  }

  /** Through the driver, because the options object is the application's, and may serve several in a test run. */
  private join(driver: ApolloDriver): void {
    this.waiting.add(driver);
    const withDefaults = driver.mergeDefaultOptions.bind(driver);
    driver.mergeDefaultOptions = async (given) => {
      this.waiting.delete(driver);
      const options = await withDefaults(this.extended(given));
      return { ...options, context: this.contexts.around(options.context as MakeContext) };
    };
  }

  private extended(options: ApolloDriverConfig): ApolloDriverConfig {
    const { autoSchemaFile, plugins = [], formatError, transformSchema } = options;
    if (!autoSchemaFile)
      throw new UsageError(
        "Airside's schema is code first, so the application's GraphQLModule needs `autoSchemaFile`.",
      );
    return {
      ...options,
      plugins: [this.errors, KEEP_CREDENTIALS_OUT_OF_CACHES, ...plugins],
      formatError: this.errors.before(formatError),
      transformAutoSchemaFile: options.transformAutoSchemaFile ?? !transformSchema,
      transformSchema: (built) => {
        assertOneRoute(built);
        this.isServed ||= hasBuiltInQuery(built);
        const schema = withMaskedFields(this.preparer.complete(built), this.presenter);
        return transformSchema ? transformSchema(schema) : schema;
      },
    };
  }
}

function assertOneRoute(schema: GraphQLSchema): void {
  const other = routesIn(schema).find((route) => route !== MAIN_ROUTE);
  if (!other) return;
  throw new UsageError(
    `With \`graphql: 'external'\`, every operation is in the application's schema, so \`routes\` cannot name ${other}.`,
  );
}

function hasBuiltInQuery(schema: GraphQLSchema): boolean {
  return Object.values(schema.getQueryType()?.getFields() ?? {}).some(
    ({ extensions }) => extensions.isBuiltIn,
  );
}
