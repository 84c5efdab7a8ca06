import { Injectable } from '@nestjs/common';
import { type ExecutionResult, getVariableValues, GraphQLError, OperationTypeNode } from 'graphql';
import pLimit from 'p-limit';
import { Settings } from '../../config/settings.js';
import { AppError, authenticationRequired, forbidden } from '../../errors/app-error.js';
import { nodeResponse } from '../../http/exchange.js';
import { ContextAuthenticator, type GraphqlContext } from '../context.js';
import { asInvalidField } from '../errors/invalid-values.js';
import { limitExceeded } from '../limits/limit-exceeded.js';
import { checkVariables } from '../limits/variable-limits.js';
import { Executor } from './executor.js';
import type { Operation, Variables } from './operation.js';
import { factsOf } from './operation-facts.js';

// Building a result this large can take tens of megabytes, however few rows it fetches.
const EXPENSIVE_FROM = 100_000;
const EXPENSIVE_AT_ONCE = 4;

/** Takes a valid operation through its steps, the cheap refusals first. */
@Injectable()
export class OperationRunner {
  private readonly executor = new Executor();
  private readonly inTurn = pLimit(EXPENSIVE_AT_ONCE);

  constructor(
    private readonly settings: Settings,
    private readonly authenticator: ContextAuthenticator,
  ) {}

  /** A result without `data` was refused before it ran. */
  async run(operation: Operation, context: GraphqlContext): Promise<ExecutionResult> {
    const { schema, definition, variables = {} } = operation;
    let hasStarted = false;
    try {
      if (!schema.getRootType(definition.operation)) {
        throw new AppError('BAD_USER_INPUT', 'OPERATION_NOT_OFFERED', {
          values: { type: definition.operation },
        });
      }
      checkVariables(variables);
      const { errors, coerced } = getVariableValues(schema, definition.variableDefinitions ?? [], variables, {
        maxErrors: 20,
      });
      if (errors) return { errors: errors.flatMap((error) => asInvalidField(error) ?? []) };
      const { cost: costFor, asksForIntrospection } = factsOf(operation);
      const cost = costFor(coerced);
      if (cost > this.settings.MAX_COST) throw limitExceeded(this.settings, 'MAX_COST');

      hasStarted = true;
      const isSignedIn = await this.authenticator.authenticate(context);
      if (asksForIntrospection) this.assertMayIntrospect(isSignedIn);
      if (cost < EXPENSIVE_FROM) return await this.executor.run(operation, coerced, context);
      return await this.runInTurn(operation, coerced, context);
    } catch (error) {
      const errors = [new GraphQLError('Refused', { originalError: error as Error })];
      return { data: hasStarted ? null : undefined, errors };
    }
  }

  private runInTurn(
    operation: Operation,
    coerced: Variables,
    context: GraphqlContext,
  ): Promise<ExecutionResult> {
    return this.inTurn(async () => {
      const isQuery = operation.definition.operation === OperationTypeNode.QUERY;
      if (isQuery && nodeResponse(context.reply).destroyed) return { data: null }; // Nobody is waiting any more.
      return this.executor.run(operation, coerced, context);
    });
  }

  private assertMayIntrospect(isSignedIn: boolean): void {
    if (this.settings.INTROSPECTION === 'off') throw forbidden('INTROSPECTION_OFF');
    if (this.settings.INTROSPECTION === 'authenticated' && !isSignedIn) {
      throw authenticationRequired('__schema');
    }
  }
}
