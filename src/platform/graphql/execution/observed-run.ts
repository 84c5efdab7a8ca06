import {
  type GraphQLRequestContextDidEncounterErrors,
  type GraphQLRequestContextDidResolveOperation,
  type GraphQLRequestContextResponseForOperation,
  type GraphQLRequestContextWillSendResponse,
  type GraphQLRequestListener,
  type GraphQLResponse,
} from '@apollo/server';
import { HttpException } from '@nestjs/common';
import { OperationTypeNode } from 'graphql';
import type { GraphqlContext } from '../context.js';
import type { ErrorFormatter } from '../errors/error-formatter.js';
import { refusalHead } from '../refusal.js';
import { type ExpensiveQueue, isAbandoned, isExpensive } from './expensive-queue.js';
import type { Operation } from './operation.js';
import { MAX_VARIABLE_ERRORS, type OperationGate, type Verdict } from './operation-gate.js';
import { isDocumentError, type Outcomes } from './outcomes.js';

type Ending = GraphQLRequestContextWillSendResponse<GraphqlContext>;

/**
 * One operation that Apollo executes itself, so that plugins see all of it. It takes the steps of
 * OperationRunner in Apollo's hooks. Apollo calls it before the application's plugins, which so read final answers.
 */
export class ObservedRun implements GraphQLRequestListener<GraphqlContext> {
  private operation?: Operation;
  private startedAt = 0;
  private judging?: Promise<Verdict>;
  private verdict?: Verdict;
  private hasExecuted = false;
  private endTurn?: () => void;

  constructor(
    private readonly gate: OperationGate,
    private readonly queue: ExpensiveQueue,
    private readonly formatter: ErrorFormatter,
    private readonly outcomes: Outcomes,
  ) {}

  async didResolveOperation({
    schema,
    document,
    operation: definition,
    request,
    contextValue,
  }: GraphQLRequestContextDidResolveOperation<GraphqlContext>): Promise<void> {
    // Apollo explains an unknown or missing operation name itself.
    if (!definition) return;
    this.operation = { schema, document, definition, variables: request.variables };
    this.startedAt = performance.now();
    this.judging = this.gate.judge(this.operation, contextValue);
    this.verdict = await this.judging;
    // Bad variables go on: a hook can throw only one error, and Apollo finds them all before any field runs.
    if (this.verdict.kind === 'refused') throw this.verdict.error;
  }

  async responseForOperation({
    request,
    contextValue: context,
  }: GraphQLRequestContextResponseForOperation<GraphqlContext>): Promise<GraphQLResponse | null> {
    if (!this.operation || !this.verdict) return null;
    // A plugin may have supplied what was missing, and then the operation has yet to pass the gate.
    if (this.verdict.kind === 'badVariables')
      this.verdict = await this.gate.judge({ ...this.operation, variables: request.variables }, context);

    const { verdict } = this;
    if (verdict.kind === 'refused')
      return this.outcomes.response({ data: verdict.data, errors: [verdict.error] }, context);
    if (verdict.kind === 'badVariables' || !isExpensive(verdict.cost)) return null;
    this.endTurn = await this.queue.takeTurn();
    return isAbandoned(this.operation, context) ? this.outcomes.response({ data: null }, context) : null;
  }

  executionDidStart(): Promise<void> {
    this.hasExecuted = true;
    return Promise.resolve();
  }

  didEncounterErrors({
    errors,
    contextValue: { request },
  }: GraphQLRequestContextDidEncounterErrors<GraphqlContext>): Promise<void> {
    if (isDocumentError(errors)) this.formatter.noteDocumentErrors(errors, request);
    else if (this.hasExecuted) this.formatter.note(errors, request);
    else for (const error of errors) this.formatter.noteThrown(error, request);
    return Promise.resolve();
  }

  async willSendResponse(ending: Ending): Promise<void> {
    this.end();
    this.restateErrors(ending);
    if (this.isPersonal()) keepFromSharedCaches(ending);
    if (!this.operation) return;
    this.outcomes.count(this.operation, ending.contextValue, this.startedAt);
    // A plugin can refuse while authentication is still to write its headers.
    await this.judging;
  }

  /** Also for a request that a plugin's failure cuts short. */
  end(): void {
    this.endTurn?.();
  }

  private restateErrors({ errors, response, contextValue: { request } }: Ending): void {
    if (!errors || response.body.kind !== 'single') return;
    const { verdict } = this;
    const result = response.body.singleResult;
    const isRefusal = verdict?.kind === 'refused' && errors[0] === verdict.error;
    if (isRefusal) result.data = verdict.data;
    if (verdict?.kind === 'badVariables') result.errors = result.errors?.slice(0, MAX_VARIABLE_ERRORS);

    if (result.data !== undefined) {
      if (isRefusal || this.outcomes.ignoresErrorStatus) response.http.status = 200;
    } else if (isRefusal || this.hasExecuted || isDocumentError(errors) || isClientFault(errors[0])) {
      response.http.status = refusalHead(request).status;
    }
  }

  private isPersonal(): boolean {
    const isSignedIn = this.verdict?.kind === 'admitted' && this.verdict.isSignedIn;
    return isSignedIn || this.operation?.definition.operation === OperationTypeNode.MUTATION;
  }
}

function isClientFault(error: { originalError?: Error } | undefined): boolean {
  const cause = error?.originalError;
  return cause instanceof HttpException && cause.getStatus() < 500;
}

// Whatever the hints say, the answer may hold private fields, and its headers hold the session's token.
function keepFromSharedCaches({ overallCachePolicy }: Ending): void {
  overallCachePolicy.restrict({ scope: 'PRIVATE' });
}
