import { Inject, Injectable } from '@nestjs/common';
import { GraphQLError, type GraphQLFormattedError } from 'graphql';
import type { AppError } from '../../errors/app-error.js';
import type { HttpRequest } from '../../http/exchange.js';
import { Log } from '../../telemetry/log.js';
import { Metrics } from '../../telemetry/metrics.js';
import { APOLLO_OPTIONS, type ApolloOptions } from '../apollo/apollo-options.js';
import { ErrorPresenter } from './error-presenter.js';
import { asInvalidField } from './invalid-values.js';

const FORMATTING_FAILED = { message: 'Internal server error', extensions: { code: 'INTERNAL_SERVER_ERROR' } };

/**
 * Gives an operation's errors their final form: ErrorPresenter's wording, then the application's `formatError`.
 * Apollo's `formatError` is not told the request, so the wording of the errors that pass through it is noted first.
 */
@Injectable()
export class ErrorFormatter {
  private readonly noted = new WeakMap<Error, GraphQLFormattedError>();

  constructor(
    private readonly presenter: ErrorPresenter,
    private readonly metrics: Metrics,
    private readonly log: Log,
    @Inject(APOLLO_OPTIONS) private readonly options: ApolloOptions,
  ) {}

  /** For errors that do not pass through Apollo. */
  format(errors: readonly GraphQLError[], request: HttpRequest): GraphQLFormattedError[] {
    const presented = this.presenter.presentAll(errors, request);
    return presented.map((formatted, index) => this.finish(formatted, errors[index]));
  }

  formatRefusal(refusal: AppError, request: HttpRequest): GraphQLFormattedError[] {
    return this.format([new GraphQLError(refusal.message, { originalError: refusal })], request);
  }

  /** Apollo's `formatError`. */
  formatNoted(formatted: GraphQLFormattedError, error: unknown): GraphQLFormattedError {
    const { originalError } = error as GraphQLError;
    const noted = this.noted.get(error as Error) ?? (originalError && this.noted.get(originalError));
    return this.finish(noted ?? formatted, error);
  }

  note(errors: readonly GraphQLError[], request: HttpRequest): void {
    const presented = this.presenter.presentAll(errors, request);
    errors.forEach((error, index) => this.noted.set(error, presented[index]!));
  }

  /** Apollo's wording stands, except for a bad value. */
  noteDocumentErrors(errors: readonly GraphQLError[], request: HttpRequest): void {
    for (const error of errors) {
      const invalid = asInvalidField(error);
      if (invalid) this.noted.set(error, this.presenter.presentAll([invalid], request)[0]!);
      else this.metrics.countError(String(error.extensions.code));
    }
  }

  /** For what a plugin or the context function throws. A GraphQLError of theirs is meant for the client. */
  noteThrown(error: Error, request: HttpRequest): void {
    const { originalError } = error as GraphQLError;
    // Apollo wraps any other error, under the same message.
    const cause = originalError?.message === error.message ? originalError : error;
    if (!(cause instanceof GraphQLError)) this.noted.set(error, this.presenter.present(cause, request));
  }

  private finish(presented: GraphQLFormattedError, original: unknown): GraphQLFormattedError {
    const formatted = withOwnExtensions(presented);
    if (!this.options.formatError) return formatted;
    try {
      return this.options.formatError(formatted, original);
    } catch (error) {
      this.log.error({ error }, 'formatError failed');
      return FORMATTING_FAILED;
    }
  }
}

/** Errors with one cause share their extensions, which `formatError` may change. `http` is for the response's head. */
function withOwnExtensions(formatted: GraphQLFormattedError): GraphQLFormattedError {
  const extensions = { ...formatted.extensions };
  delete extensions.http;
  return { ...formatted, extensions };
}
