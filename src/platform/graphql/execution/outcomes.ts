import { type GraphQLResponse, HeaderMap } from '@apollo/server';
import { Inject, Injectable } from '@nestjs/common';
import type { ExecutionResult, GraphQLError } from 'graphql';
import { Metrics } from '../../telemetry/metrics.js';
import { APOLLO_OPTIONS, type ApolloOptions } from '../apollo/apollo-options.js';
import type { GraphqlContext } from '../context.js';
import { ErrorFormatter } from '../errors/error-formatter.js';
import { refusalHead } from '../refusal.js';
import type { Operation } from './operation.js';
import { factsOf } from './operation-facts.js';

const DOCUMENT_ERRORS = ['GRAPHQL_PARSE_FAILED', 'GRAPHQL_VALIDATION_FAILED', 'OPERATION_RESOLUTION_FAILURE'];

/** What is done with an operation's outcome, whoever has executed it. */
@Injectable()
export class Outcomes {
  /** As in Nest's driver, an answer with `data` is 200 whatever its errors' `extensions.http` say. */
  readonly ignoresErrorStatus: boolean;

  constructor(
    private readonly formatter: ErrorFormatter,
    private readonly metrics: Metrics,
    @Inject(APOLLO_OPTIONS) options: ApolloOptions,
  ) {
    this.ignoresErrorStatus = options.preserveHttpStatusForExecutionErrors !== false;
  }

  /** A result without `data` was refused before it ran. */
  response({ data, errors }: ExecutionResult, { request }: GraphqlContext): GraphQLResponse {
    const singleResult = { data, errors: errors && this.formatter.format(errors, request) };
    const status = data === undefined ? refusalHead(request).status : undefined;
    return { http: { status, headers: headersOf(errors) }, body: { kind: 'single', singleResult } };
  }

  count(operation: Operation, { request }: GraphqlContext, startedAt: number): void {
    request.operation = factsOf(operation).label;
    this.metrics.countOperation(request.operation, performance.now() - startedAt);
  }
}

/** Whether Apollo has found no valid operation to run. */
export function isDocumentError([first]: readonly GraphQLError[]): boolean {
  return !first?.path && DOCUMENT_ERRORS.includes(String(first?.extensions.code));
}

/** Apollo lets an error set response headers. */
function headersOf(errors: readonly GraphQLError[] = []): HeaderMap {
  const headers = new HeaderMap();
  for (const error of errors) {
    // graphql-jit's errors may have no extensions.
    const http = error.extensions?.http as { headers?: unknown } | undefined;
    if (!(http?.headers instanceof Map)) continue;
    for (const [name, value] of http.headers as HeaderMap) headers.set(name, value);
  }
  return headers;
}
