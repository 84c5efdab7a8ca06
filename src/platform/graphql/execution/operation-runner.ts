import { Injectable } from '@nestjs/common';
import type { ExecutionResult } from 'graphql';
import type { GraphqlContext } from '../context.js';
import { Executor } from './executor.js';
import { ExpensiveQueue, isAbandoned, isExpensive } from './expensive-queue.js';
import type { Operation, Variables } from './operation.js';
import { asGraphqlError, OperationGate } from './operation-gate.js';

/** The fast path: takes a valid operation through the gate and the queue to the executor. */
@Injectable()
export class OperationRunner {
  private readonly executor = new Executor();

  constructor(
    private readonly gate: OperationGate,
    private readonly queue: ExpensiveQueue,
  ) {}

  /** A result without `data` was refused before it ran. */
  async run(operation: Operation, context: GraphqlContext): Promise<ExecutionResult> {
    const verdict = await this.gate.judge(operation, context);
    if (verdict.kind === 'badVariables') return { errors: verdict.errors };
    if (verdict.kind === 'refused') return { data: verdict.data, errors: [verdict.error] };
    try {
      if (isExpensive(verdict.cost)) return await this.runInTurn(operation, verdict.coerced, context);
      return await this.executor.run(operation, verdict.coerced, context);
    } catch (cause) {
      return { data: null, errors: [asGraphqlError(cause as Error)] };
    }
  }

  private async runInTurn(
    operation: Operation,
    coerced: Variables,
    context: GraphqlContext,
  ): Promise<ExecutionResult> {
    const endTurn = await this.queue.takeTurn();
    try {
      if (isAbandoned(operation, context)) return { data: null };
      return await this.executor.run(operation, coerced, context);
    } finally {
      endTurn();
    }
  }
}
