import {
  type ApolloServerPlugin,
  type GraphQLRequestContextResponseForOperation,
  type GraphQLRequestContextWillSendResponse,
  type GraphQLRequestListener,
  type GraphQLResponse,
  HeaderMap,
} from '@apollo/server';
import { Injectable } from '@nestjs/common';
import { Metrics } from '../../telemetry/metrics.js';
import type { GraphqlContext } from '../context.js';
import { ErrorPresenter } from '../errors/error-presenter.js';
import { asInvalidField } from '../errors/invalid-values.js';
import { refusalHead } from '../refusal.js';
import { factsOf } from './operation-facts.js';
import { OperationRunner } from './operation-runner.js';

const DOCUMENT_ERRORS = ['GRAPHQL_PARSE_FAILED', 'GRAPHQL_VALIDATION_FAILED', 'OPERATION_RESOLUTION_FAILURE'];

/** Apollo reads, parses and validates a request; this plugin executes it and words its errors. */
@Injectable()
export class ExecutionPlugin implements ApolloServerPlugin<GraphqlContext> {
  private readonly listener: Promise<GraphQLRequestListener<GraphqlContext>> = Promise.resolve({
    responseForOperation: (request) => this.execute(request),
    willSendResponse: (request) => Promise.resolve(this.restateDocumentErrors(request)),
  });

  constructor(
    private readonly runner: OperationRunner,
    private readonly presenter: ErrorPresenter,
    private readonly metrics: Metrics,
  ) {}

  requestDidStart(): Promise<GraphQLRequestListener<GraphqlContext>> {
    return this.listener;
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
    const { data, errors } = await this.runner.run(operation, context);
    context.request.operation = factsOf(operation).label;
    this.metrics.countOperation(context.request.operation, performance.now() - startedAt);
    const singleResult = { data, errors: errors && this.presenter.presentAll(errors, context.request) };
    const status = data === undefined ? refusalHead(context.request).status : undefined;
    return { http: { status, headers: new HeaderMap() }, body: { kind: 'single', singleResult } };
  }

  private restateDocumentErrors({
    errors,
    response,
    contextValue: context,
  }: GraphQLRequestContextWillSendResponse<GraphqlContext>): void {
    if (!errors || response.body.kind !== 'single') return;
    if (!DOCUMENT_ERRORS.includes(String(errors[0]?.extensions.code))) return;
    response.http.status = refusalHead(context.request).status;
    const result = response.body.singleResult;
    result.errors = result.errors?.map((formatted, index) => {
      const invalid = asInvalidField(errors[index]!);
      if (invalid) return this.presenter.presentAll([invalid], context.request)[0]!;
      this.metrics.countError(String(formatted.extensions?.code));
      return formatted;
    });
  }
}
