import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginInlineTraceDisabled,
  ApolloServerPluginLandingPageDisabled,
} from '@apollo/server/plugin/disabled';
import { InMemoryLRUCache } from '@apollo/utils.keyvaluecache';
import type { ApolloDriverConfig } from '@nestjs/apollo';
import { Injectable } from '@nestjs/common';
import type { GqlOptionsFactory } from '@nestjs/graphql';
import { Settings } from '../config/settings.js';
import { Log } from '../telemetry/log.js';
import { leaveUnwritten } from './answers/unwritten-results.js';
import { ExecutionPlugin } from './execution/execution.plugin.js';
import { documentStore } from './limits/document-cache.js';
import { SchemaPreparer } from './schema/schema-preparer.js';

/** The token of the application's `apollo` option. */
export const APOLLO_OPTIONS = Symbol('ApolloOptions');
export type ApolloOptions = Pick<ApolloDriverConfig, 'plugins'>;

@Injectable()
export class DriverOptions implements GqlOptionsFactory<ApolloDriverConfig> {
  constructor(
    private readonly settings: Settings,
    private readonly log: Log,
    private readonly plugin: ExecutionPlugin,
    private readonly preparer: SchemaPreparer,
  ) {}

  createGqlOptions(): ApolloDriverConfig {
    return {
      autoSchemaFile: true,
      transformSchema: (schema) => this.preparer.prepare(schema, { isObserved: false }),
      logger: this.log,
      stringifyResult: leaveUnwritten,
      documentStore: documentStore(),
      // Each server has its own: a client that finds its hash unknown sends the document again.
      persistedQueries: { cache: new InMemoryLRUCache({ maxSize: 5_000_000 }) },
      plugins: [
        this.plugin,
        ApolloServerPluginCacheControlDisabled(),
        ApolloServerPluginInlineTraceDisabled(),
        ApolloServerPluginLandingPageDisabled(),
      ],
      // OperationRunner applies INTROSPECTION, which can depend on the viewer.
      introspection: true,
      hideSchemaDetailsFromClientErrors: this.settings.INTROSPECTION !== 'public',
      includeStacktraceInErrorResponses: false,
      stopOnTerminationSignals: false,
    };
  }
}
