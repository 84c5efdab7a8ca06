import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginInlineTraceDisabled,
  ApolloServerPluginLandingPageDisabled,
} from '@apollo/server/plugin/disabled';
import { InMemoryLRUCache } from '@apollo/utils.keyvaluecache';
import { pruneSchema } from '@graphql-tools/utils';
import type { ApolloDriverConfig } from '@nestjs/apollo';
import { Global, Module } from '@nestjs/common';
import { APP_FILTER, APP_PIPE } from '@nestjs/core';
import { GraphQLModule } from '@nestjs/graphql';
import { Settings } from '../config/settings.js';
import { Log } from '../telemetry/log.js';
import { AirsideDriver } from './airside.driver.js';
import { AnswerSender } from './answers/answer-sender.js';
import { AnswerWriter } from './answers/answer-writer.js';
import { leaveUnwritten } from './answers/unwritten-results.js';
import { GraphqlEndpoint } from './endpoint.js';
import { ErrorFilter } from './errors/error.filter.js';
import { ErrorPresenter } from './errors/error-presenter.js';
import { ExecutionPlugin } from './execution/execution.plugin.js';
import { OperationRunner } from './execution/operation-runner.js';
import { paceLists } from './execution/paced-lists.js';
import { documentStore } from './limits/document-cache.js';
import { DocumentLimits } from './limits/document-limits.js';
import { ServerMemory } from './limits/server-memory.js';
import { applyPlainRows } from './plain-rows.js';
import { DateTimeScalar } from './scalars.js';
import { StorableTextPipe } from './storable-text.pipe.js';

function driverOptions(settings: Settings, log: Log, plugin: ExecutionPlugin): ApolloDriverConfig {
  return {
    autoSchemaFile: true,
    buildSchemaOptions: { scalarsMap: [{ type: Date, scalar: DateTimeScalar }] },
    transformSchema: (schema) => paceLists(applyPlainRows(pruneSchema(schema))),
    logger: log,
    stringifyResult: leaveUnwritten,
    documentStore: documentStore(),
    // Each server has its own: a client that finds its hash unknown sends the document again.
    persistedQueries: { cache: new InMemoryLRUCache({ maxSize: 5_000_000 }) },
    plugins: [
      plugin,
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginInlineTraceDisabled(),
      ApolloServerPluginLandingPageDisabled(),
    ],
    // OperationRunner applies INTROSPECTION, which can depend on the viewer.
    introspection: true,
    hideSchemaDetailsFromClientErrors: settings.INTROSPECTION !== 'public',
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
  };
}

@Global()
@Module({
  imports: [
    GraphQLModule.forRootAsync<ApolloDriverConfig>({
      driver: AirsideDriver,
      inject: [Settings, Log, ExecutionPlugin],
      useFactory: driverOptions,
    }),
  ],
  providers: [
    DocumentLimits,
    ServerMemory,
    AnswerWriter,
    AnswerSender,
    GraphqlEndpoint,
    ExecutionPlugin,
    OperationRunner,
    ErrorPresenter,
    { provide: APP_FILTER, useClass: ErrorFilter },
    { provide: APP_PIPE, useClass: StorableTextPipe },
  ],
  exports: [GraphqlEndpoint, ExecutionPlugin],
})
export class GraphqlModule {}
