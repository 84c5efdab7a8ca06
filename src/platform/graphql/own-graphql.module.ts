import type { ApolloDriverConfig } from '@nestjs/apollo';
import { Global, Module, type OnModuleInit } from '@nestjs/common';
import { APP_FILTER, APP_PIPE, DiscoveryService } from '@nestjs/core';
import { GraphQLModule } from '@nestjs/graphql';
import { UsageError } from '../errors/usage-error.js';
import { AirsideDriver } from './airside.driver.js';
import { AnswerSender } from './answers/answer-sender.js';
import { AnswerWriter } from './answers/answer-writer.js';
import { ApolloServers } from './apollo/apollo-servers.js';
import { ApplicationHooks } from './apollo/application-hooks.js';
import { PluginChooser } from './apollo/plugin-chooser.js';
import { DriverOptions } from './driver-options.js';
import { driversIn } from './drivers.js';
import { GraphqlEndpoint } from './endpoint.js';
import { ErrorFilter } from './errors/error.filter.js';
import { ErrorFormatter } from './errors/error-formatter.js';
import { ExecutionPlugins } from './execution/execution-plugins.js';
import { ExpensiveQueue } from './execution/expensive-queue.js';
import { OperationGate } from './execution/operation-gate.js';
import { OperationRunner } from './execution/operation-runner.js';
import { Outcomes } from './execution/outcomes.js';
import { Explorer } from './explorer/explorer.js';
import { DocumentLimits } from './limits/document-limits.js';
import { ServerMemory } from './limits/server-memory.js';
import { StorableTextPipe } from './storable-text.pipe.js';

/** GraphQL as Airside sets it up: its driver, limits and errors. */
@Global()
@Module({
  imports: [
    GraphQLModule.forRootAsync<ApolloDriverConfig>({ driver: AirsideDriver, useClass: DriverOptions }),
  ],
  providers: [
    DocumentLimits,
    ServerMemory,
    AnswerWriter,
    AnswerSender,
    GraphqlEndpoint,
    ApolloServers,
    ApplicationHooks,
    PluginChooser,
    ExecutionPlugins,
    OperationGate,
    ExpensiveQueue,
    Outcomes,
    ErrorFormatter,
    OperationRunner,
    Explorer,
    { provide: APP_FILTER, useClass: ErrorFilter },
    { provide: APP_PIPE, useClass: StorableTextPipe },
  ],
  // With GraphQLModule, an application's providers can inject GraphQLSchemaHost and ResolverDecoratorHost.
  exports: [GraphqlEndpoint, ApolloServers, ApplicationHooks, GraphQLModule],
})
export class OwnGraphqlModule implements OnModuleInit {
  constructor(private readonly discovery: DiscoveryService) {}

  onModuleInit(): void {
    if (driversIn(this.discovery).length > 1)
      throw new UsageError(
        "The application has a GraphQLModule of its own, so give Airside `graphql: 'external'`.",
      );
  }
}
