import type { ApolloDriverConfig } from '@nestjs/apollo';
import { Global, Module, type OnModuleInit } from '@nestjs/common';
import { APP_FILTER, APP_PIPE, DiscoveryService } from '@nestjs/core';
import { GraphQLModule } from '@nestjs/graphql';
import { UsageError } from '../errors/usage-error.js';
import { AirsideDriver } from './airside.driver.js';
import { AnswerSender } from './answers/answer-sender.js';
import { AnswerWriter } from './answers/answer-writer.js';
import { DriverOptions } from './driver-options.js';
import { driversIn } from './drivers.js';
import { GraphqlEndpoint } from './endpoint.js';
import { ErrorFilter } from './errors/error.filter.js';
import { ExecutionPlugin } from './execution/execution.plugin.js';
import { OperationRunner } from './execution/operation-runner.js';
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
    ExecutionPlugin,
    OperationRunner,
    Explorer,
    { provide: APP_FILTER, useClass: ErrorFilter },
    { provide: APP_PIPE, useClass: StorableTextPipe },
  ],
  exports: [GraphqlEndpoint, ExecutionPlugin],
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
