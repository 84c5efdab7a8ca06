import type {
  ApolloServerPlugin,
  GraphQLRequestContext,
  GraphQLRequestContextResponseForOperation,
  GraphQLRequestContextWillSendResponse,
  GraphQLRequestListener,
  GraphQLResponse,
} from '@apollo/server';
import { Injectable } from '@nestjs/common';
import { UsageError } from '../../errors/usage-error.js';
import type { GraphqlContext } from '../context.js';
import { ErrorFormatter } from '../errors/error-formatter.js';
import { refusalHead } from '../refusal.js';
import { ExpensiveQueue } from './expensive-queue.js';
import { ObservedRun } from './observed-run.js';
import { OperationGate } from './operation-gate.js';
import { OperationRunner } from './operation-runner.js';
import { isDocumentError, Outcomes } from './outcomes.js';

type Listener = GraphQLRequestListener<GraphqlContext>;

/**
 * Apollo reads, parses and validates a request. On the fast path, OperationRunner then answers in Apollo's place.
 * That skips Apollo's execution and error hooks, so where anybody listens to them, an ObservedRun takes over.
 */
@Injectable()
export class ExecutionPlugins {
  private readonly observedRuns = new WeakMap<object, ObservedRun>();
  private readonly fastPath: Promise<Listener> = Promise.resolve({
    responseForOperation: (request) => this.execute(request),
    didEncounterErrors: ({ errors, contextValue }) => {
      if (isDocumentError(errors)) this.formatter.noteDocumentErrors(errors, contextValue.request);
      return Promise.resolve();
    },
    willSendResponse: (request) => Promise.resolve(restateDocumentStatus(request)),
  });

  constructor(
    private readonly runner: OperationRunner,
    private readonly gate: OperationGate,
    private readonly queue: ExpensiveQueue,
    private readonly formatter: ErrorFormatter,
    private readonly outcomes: Outcomes,
  ) {}

  /** It must be the first of a server's plugins. */
  plugin(isObserved: () => boolean): ApolloServerPlugin<GraphqlContext> {
    return {
      requestDidStart: (request) => {
        assertCameOverHttp(request);
        return isObserved() ? Promise.resolve(this.observe(request)) : this.fastPath;
      },
      unexpectedErrorProcessingRequest: ({ requestContext }) =>
        Promise.resolve(this.observedRuns.get(requestContext)?.end()),
    };
  }

  private observe(request: GraphQLRequestContext<GraphqlContext>): Listener {
    const run = new ObservedRun(this.gate, this.queue, this.formatter, this.outcomes);
    this.observedRuns.set(request, run);
    return run;
  }

  private async execute({
    schema,
    document,
    operation: definition,
    request,
    contextValue: context,
  }: GraphQLRequestContextResponseForOperation<GraphqlContext>): Promise<GraphQLResponse | null> {
    // Apollo explains an unknown or missing operation name itself.
    if (!definition) return null;
    const operation = { schema, document, definition, variables: request.variables };
    const startedAt = performance.now();
    const result = await this.runner.run(operation, context);
    this.outcomes.count(operation, context, startedAt);
    return this.outcomes.response(result, context);
  }
}

function restateDocumentStatus({
  errors,
  response,
  contextValue,
}: GraphQLRequestContextWillSendResponse<GraphqlContext>): void {
  if (errors && isDocumentError(errors)) response.http.status = refusalHead(contextValue.request).status;
}

function assertCameOverHttp({ contextValue }: GraphQLRequestContext<GraphqlContext>): void {
  if (contextValue.request) return;
  throw new UsageError(
    "executeOperation() has no HTTP request, which Airside's operations need. Use supertest.",
  );
}
