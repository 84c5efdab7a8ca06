import { Injectable } from '@nestjs/common';
import { type ExecutionResult, getVariableValues, GraphQLError } from 'graphql';
import { Settings } from '../../config/settings.js';
import { AppError, authenticationRequired, forbidden } from '../../errors/app-error.js';
import { ContextAuthenticator, type GraphqlContext } from '../context.js';
import { asInvalidField } from '../errors/invalid-values.js';
import { limitExceeded } from '../limits/limit-exceeded.js';
import { checkVariables } from '../limits/variable-limits.js';
import { Executor, type Operation } from './executor.js';
import { factsOf } from './operation-facts.js';

// A share rather than an amount, so that one introspection query passes under any MAX_COST.
const INTROSPECTION_SHARE = 1 / 3;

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
      const { cost, asksForIntrospection } = factsOf(operation);
      this.spend(
        context,
        cost(coerced) + (asksForIntrospection ? this.settings.MAX_COST * INTROSPECTION_SHARE : 0),
      );

      hasStarted = true;
      const isSignedIn = await this.authenticator.authenticate(context);
      if (asksForIntrospection) this.assertMayIntrospect(isSignedIn);
      return await this.executor.run(operation, coerced, context);
    } catch (error) {
      const errors = [new GraphQLError('Refused', { originalError: error as Error })];
      return { data: hasStarted ? null : undefined, errors };
    }
  }

  /** The operations of a batch share one budget. */
  private spend({ request }: GraphqlContext, cost: number): void {
    const spent = (this.spentByRequest.get(request) ?? 0) + cost;
    if (spent > this.settings.MAX_COST) throw limitExceeded(this.settings, 'MAX_COST');
    this.spentByRequest.set(request, spent);
  }

  private assertMayIntrospect(isSignedIn: boolean): void {
    if (this.settings.INTROSPECTION === 'off') throw forbidden('INTROSPECTION_OFF');
    if (this.settings.INTROSPECTION === 'authenticated' && !isSignedIn) {
      throw authenticationRequired('__schema');
    }
  }
}
