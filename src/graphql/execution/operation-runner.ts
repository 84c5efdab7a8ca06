import { Injectable } from '@nestjs/common';
import { type ExecutionResult, getVariableValues, GraphQLError } from 'graphql';
import { Settings } from '../../config/settings.js';
import { AppError, forbidden } from '../../errors/app-error.js';
import { ContextAuthenticator, type GraphqlContext } from '../context.js';
import { asInvalidField } from '../errors/invalid-values.js';
import { Executor, type Operation } from './executor.js';
import { asksForIntrospection } from './introspection.js';

/** Takes a valid operation through its steps, the cheap refusals first. */
@Injectable()
export class OperationRunner {
  private readonly executor = new Executor();

  constructor(
    private readonly settings: Settings,
    private readonly authenticator: ContextAuthenticator,
  ) {}

  async run(operation: Operation, context: GraphqlContext): Promise<ExecutionResult> {
    const { schema, definition, variables = {} } = operation;
    const { errors, coerced } = getVariableValues(schema, definition.variableDefinitions ?? [], variables, {
      maxErrors: 50,
    });
    if (errors) return { errors: errors.flatMap((error) => asInvalidField(error) ?? []) };
    try {
      const isSignedIn = await this.authenticator.authenticate(context);
      if (asksForIntrospection(operation.document)) this.assertMayIntrospect(isSignedIn);
      return await this.executor.run(operation, coerced, context);
    } catch (error) {
      return { data: null, errors: [new GraphQLError('', { originalError: error as Error })] };
    }
  }

  private assertMayIntrospect(isSignedIn: boolean): void {
    if (this.settings.INTROSPECTION === 'off') throw forbidden('INTROSPECTION_OFF');
    if (this.settings.INTROSPECTION === 'authenticated' && !isSignedIn) {
      throw new AppError('UNAUTHENTICATED', 'AUTHENTICATION_REQUIRED', { values: { field: '__schema' } });
    }
  }
}
