import { Injectable } from '@nestjs/common';
import { getVariableValues, GraphQLError } from 'graphql';
import { Settings } from '../../config/settings.js';
import { AppError, authenticationRequired, forbidden } from '../../errors/app-error.js';
import { ContextAuthenticator, type GraphqlContext } from '../context.js';
import { limitExceeded } from '../limits/limit-exceeded.js';
import { checkVariables } from '../limits/variable-limits.js';
import type { Operation, Variables } from './operation.js';
import { factsOf } from './operation-facts.js';

export const MAX_VARIABLE_ERRORS = 20;

interface Admitted {
  kind: 'admitted';
  coerced: Variables;
  cost: number;
  isSignedIn: boolean;
}

interface BadVariables {
  kind: 'badVariables';
  errors: readonly GraphQLError[];
}

interface Refused {
  kind: 'refused';
  error: GraphQLError;
  /** Null when the request itself was sound, and the refusal came with authentication. */
  data: null | undefined;
}

export type Verdict = Admitted | BadVariables | Refused;

/** Decides whether a valid operation may run, the cheap refusals first. It also authenticates the request. */
@Injectable()
export class OperationGate {
  constructor(
    private readonly settings: Settings,
    private readonly authenticator: ContextAuthenticator,
  ) {}

  async judge(operation: Operation, context: GraphqlContext): Promise<Verdict> {
    const { schema, definition, variables = {} } = operation;
    let isSound = false;
    try {
      assertOffered(operation);
      checkVariables(variables);
      const { errors, coerced } = getVariableValues(schema, definition.variableDefinitions ?? [], variables, {
        maxErrors: MAX_VARIABLE_ERRORS,
      });
      // The error after the last one only says that there are more.
      if (errors) return { kind: 'badVariables', errors: errors.slice(0, MAX_VARIABLE_ERRORS) };
      const facts = factsOf(operation);
      const cost = facts.cost(coerced);
      if (cost > this.settings.MAX_COST) throw limitExceeded(this.settings, 'MAX_COST');

      isSound = true;
      const isSignedIn = await this.authenticator.authenticate(context);
      if (facts.asksForIntrospection) this.assertMayIntrospect(isSignedIn);
      return { kind: 'admitted', coerced, cost, isSignedIn };
    } catch (cause) {
      return { kind: 'refused', error: asGraphqlError(cause as Error), data: isSound ? null : undefined };
    }
  }

  private assertMayIntrospect(isSignedIn: boolean): void {
    if (this.settings.INTROSPECTION === 'off') throw forbidden('INTROSPECTION_OFF');
    if (this.settings.INTROSPECTION === 'authenticated' && !isSignedIn) {
      throw authenticationRequired('__schema');
    }
  }
}

export function asGraphqlError(cause: Error): GraphQLError {
  return new GraphQLError(cause.message, { originalError: cause });
}

function assertOffered({ schema, definition }: Operation): void {
  if (schema.getRootType(definition.operation)) return;
  throw new AppError('BAD_USER_INPUT', 'OPERATION_NOT_OFFERED', { values: { type: definition.operation } });
}
