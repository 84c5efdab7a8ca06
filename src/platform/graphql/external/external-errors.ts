import type { ApolloServerPlugin, GraphQLRequestListener } from '@apollo/server';
import { unwrapResolverError } from '@apollo/server/errors';
import { Injectable } from '@nestjs/common';
import type { GraphQLFormattedError } from 'graphql';
import { AppError } from '../../errors/app-error.js';
import type { HttpRequest } from '../../http/exchange.js';
import type { GraphqlContext } from '../context.js';
import { ErrorPresenter } from '../errors/error-presenter.js';

type FormatError = (formatted: GraphQLFormattedError, error: unknown) => GraphQLFormattedError;

// Plugins hear nothing of an operation on a WebSocket, so its errors are in the default language.
const UNKNOWN_REQUEST = { headers: {} } as HttpRequest;

/** Words an `AppError` in an application's own GraphQL, and leaves every other error as it is. */
@Injectable()
export class ExternalErrors implements ApolloServerPlugin<GraphqlContext> {
  // `formatError` is not told the request, which has the language.
  private readonly requests = new WeakMap<object, HttpRequest>();

  constructor(private readonly presenter: ErrorPresenter) {}

  requestDidStart(): Promise<GraphQLRequestListener<GraphqlContext>> {
    return Promise.resolve({
      didEncounterErrors: ({ errors, contextValue }) => {
        for (const error of errors) this.requests.set(error, contextValue.request);
        return Promise.resolve();
      },
    });
  }

  /** The application's own `formatError` has the last word. */
  before(formatError: FormatError = (formatted) => formatted): FormatError {
    return (formatted, error) => formatError(this.worded(formatted, error), error);
  }

  private worded(formatted: GraphQLFormattedError, error: unknown): GraphQLFormattedError {
    const cause = unwrapResolverError(error);
    if (!(cause instanceof AppError)) return formatted;
    const request = this.requests.get(error as object) ?? UNKNOWN_REQUEST;
    return {
      ...this.presenter.present(cause, request),
      locations: formatted.locations,
      path: formatted.path,
    };
  }
}
