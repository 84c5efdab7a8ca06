import { Injectable } from '@nestjs/common';
import { type ExecutionResult, getVariableValues, GraphQLError } from 'graphql';
import { Settings } from '../../config/settings.js';
import { AppError, forbidden } from '../../errors/app-error.js';
import { ContextAuthenticator, type GraphqlContext } from '../context.js';
import { asInvalidField } from '../errors/invalid-values.js';
import { limitExceeded } from '../limits/limit-exceeded.js';
import { Executor, type Operation } from './executor.js';
import { factsOf } from './operation-facts.js';

/** Takes a valid operation through its steps, the cheap refusals first. */
@Injectable()
export class OperationRunner {
  private readonly executor = new Executor();
  private readonly spentByRequest = new WeakMap<object, number>();

  constructor(
    private readonly settings: Settings,
    private readonly authenticator: ContextAuthenticator,
  ) {}

  /** A result without `data` was refused before it ran. */
  async run(operation: Operation, context: GraphqlContext): Promise<ExecutionResult> {
    const { schema, definition, variables = {} } = operation;
    if (!schema.getRootType(definition.operation)) {
      return failure(
        new AppError('BAD_USER_INPUT', 'OPERATION_NOT_OFFERED', { values: { type: definition.operation } }),
      );
    }
    const { errors, coerced } = getVariableValues(schema, definition.variableDefinitions ?? [], variables, {
      maxErrors: 50,
    });
    if (errors) return { errors: errors.flatMap((error) => asInvalidField(error) ?? []) };

    const { cost, asksForIntrospection } = factsOf(operation);
    // The operations of a batch share one budget.
    const spent = (this.spentByRequest.get(context.request) ?? 0) + cost(coerced);
    if (spent > this.settings.MAX_COST) return failure(limitExceeded(this.settings, 'MAX_COST'));
    this.spentByRequest.set(context.request, spent);
    try {
      const isSignedIn = await this.authenticator.authenticate(context);
      if (asksForIntrospection) this.assertMayIntrospect(isSignedIn);
      return await this.executor.run(operation, coerced, context);
    } catch (error) {
      return { data: null, ...failure(error as Error) };
    }
  }

  private assertMayIntrospect(isSignedIn: boolean): void {
    if (this.settings.INTROSPECTION === 'off') throw forbidden('INTROSPECTION_OFF');
    if (this.settings.INTROSPECTION === 'authenticated' && !isSignedIn) {
      throw new AppError('UNAUTHENTICATED', 'AUTHENTICATION_REQUIRED', { values: { field: '__schema' } });
    }
  }
}

function failure(originalError: Error): ExecutionResult {
  return { errors: [new GraphQLError(originalError.message, { originalError })] };
}
