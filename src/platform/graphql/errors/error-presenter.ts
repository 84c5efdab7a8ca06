import { HttpException, Injectable } from '@nestjs/common';
import { GraphQLError, type GraphQLFormattedError, Kind } from 'graphql';
import { Settings } from '../../config/settings.js';
import { isDatabaseUnavailable } from '../../database/unavailable.js';
import { AppError, tryAgainShortly } from '../../errors/app-error.js';
import type { HttpRequest } from '../../http/exchange.js';
import { Catalogue } from '../../i18n/catalogue.js';
import { Log } from '../../telemetry/log.js';
import { Metrics } from '../../telemetry/metrics.js';
import { deviseExtensions, type ErrorExtensions } from './devise-codes.js';
import { codeOf, problemsOf } from './http-exceptions.js';
import { asInvalidField } from './invalid-values.js';

type Presentation = Pick<GraphQLFormattedError, 'message' | 'extensions'>;

const GUARD_REFUSALS = ['AUTHENTICATION_REQUIRED', 'NOT_ALLOWED'];
const GUARD_CODES = ['UNAUTHENTICATED', 'FORBIDDEN'];

/** The one place that decides what a client reads of a failure. What was not meant for it is logged and masked. */
@Injectable()
export class ErrorPresenter {
  constructor(
    private readonly catalogue: Catalogue,
    private readonly log: Log,
    private readonly settings: Settings,
    private readonly metrics: Metrics,
  ) {}

  presentAll(errors: readonly GraphQLError[], request: HttpRequest): GraphQLFormattedError[] {
    // One failed statement fails every row that waited for it; it is logged once.
    const byCause = new Map<unknown, Presentation>();
    return errors.map((error) => {
      const invalid = isFromEngine(error) ? asInvalidField(error) : undefined;
      const { originalError, message, locations, path } = invalid ?? error;
      const cause = originalError ?? new Error(message);
      if (!byCause.has(cause)) byCause.set(cause, this.present(cause, request));
      return { ...byCause.get(cause)!, locations: locations?.length ? locations : undefined, path };
    });
  }

  /** For a stock driver, which sends a `GraphQLError` as it is. */
  asGraphqlError(cause: unknown, request: HttpRequest): GraphQLError {
    const { message, extensions } = this.present(cause, request);
    return new GraphQLError(message, { extensions });
  }

  present(cause: unknown, request: HttpRequest): Presentation {
    if (cause instanceof AppError) return this.describe(cause, request);
    if (cause instanceof GraphQLError && cause.extensions.code) {
      return { message: cause.message, extensions: cause.extensions };
    }
    if (cause instanceof HttpException && cause.getStatus() < 500) return this.describeException(cause);
    this.log.error({ requestId: request.id, error: cause }, 'Request failed');
    const { message, extensions } = this.describe(maskFor(cause), request);
    return { message, extensions: { ...extensions, requestId: request.id } };
  }

  private describe(error: AppError, request: HttpRequest): Presentation {
    const { code, reason, details } = error;
    this.metrics.countError(code);
    const locale = this.catalogue.localeFor(request.headers['accept-language']);
    const fields = details.fields?.map((problem) => this.catalogue.describe(locale, problem));
    const message = this.catalogue.sentences(locale, error).join(' ');
    const extensions = { code, reason, fields, retryAfter: details.retryAfter };
    const presented = this.coded(message, extensions, GUARD_REFUSALS.includes(reason));
    if (!details.nextStep) return presented;
    // Also under ERROR_CODES=devise, which has no `reason` otherwise.
    return { message, extensions: { ...presented.extensions, reason, ...details.nextStep } };
  }

  /** Its words are the application's own, and not in the catalogue. */
  private describeException(exception: HttpException): Presentation {
    const code = codeOf(exception);
    const fields = problemsOf(exception);
    const message = fields?.map((problem) => problem.message).join('; ') ?? exception.message;
    const reason = fields ? 'INVALID_INPUT' : exception.errorCode;
    return this.coded(message, { code, reason, fields }, GUARD_CODES.includes(code));
  }

  private coded(message: string, extensions: ErrorExtensions, isGuardRefusal: boolean): Presentation {
    const isDevise = this.settings.ERROR_CODES === 'devise';
    return {
      message,
      extensions: isDevise ? deviseExtensions(extensions, isGuardRefusal) : { ...extensions },
    };
  }
}

/** graphql-js finds bad variables before any field runs, and a null in a required argument only as its field does. */
function isFromEngine({ originalError, nodes }: GraphQLError): boolean {
  if (nodes?.[0]?.kind === Kind.VARIABLE_DEFINITION) return true;
  return !originalError || originalError instanceof GraphQLError;
}

function maskFor(cause: unknown): AppError {
  if (isDatabaseUnavailable(cause)) return tryAgainShortly('DATABASE_UNAVAILABLE');
  if (cause instanceof HttpException && cause.getStatus() === 503) return tryAgainShortly('UNAVAILABLE');
  return new AppError('INTERNAL_SERVER_ERROR', 'INTERNAL_ERROR');
}
