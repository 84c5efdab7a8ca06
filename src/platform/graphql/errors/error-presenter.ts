import { HttpException, Injectable } from '@nestjs/common';
import { GraphQLError, type GraphQLFormattedError } from 'graphql';
import { Settings } from '../../config/settings.js';
import { isDatabaseUnavailable } from '../../database/unavailable.js';
import { AppError, tryAgainShortly } from '../../errors/app-error.js';
import type { HttpRequest } from '../../http/exchange.js';
import { Catalogue } from '../../i18n/catalogue.js';
import { Log } from '../../telemetry/log.js';
import { Metrics } from '../../telemetry/metrics.js';
import { deviseExtensions } from './devise-codes.js';
import { asInvalidField } from './invalid-values.js';

type Presentation = Pick<GraphQLFormattedError, 'message' | 'extensions'>;

const CODE_BY_STATUS: Record<number, string> = { 401: 'UNAUTHENTICATED', 403: 'FORBIDDEN', 404: 'NOT_FOUND' };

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
      // graphql-js finds a null in a required argument only as the field runs.
      const isFromEngine = !error.originalError || error.originalError instanceof GraphQLError;
      const { originalError, message, locations, path } = (isFromEngine && asInvalidField(error)) || error;
      const cause = originalError ?? new Error(message);
      if (!byCause.has(cause)) byCause.set(cause, this.present(cause, request));
      return { ...byCause.get(cause)!, locations: locations?.length ? locations : undefined, path };
    });
  }

  present(cause: unknown, request: HttpRequest): Presentation {
    if (cause instanceof AppError) return this.describe(cause, request);
    if (cause instanceof GraphQLError && cause.extensions.code) {
      return { message: cause.message, extensions: cause.extensions };
    }
    if (cause instanceof HttpException && cause.getStatus() < 500) {
      return {
        message: cause.message,
        extensions: { code: CODE_BY_STATUS[cause.getStatus()] ?? 'BAD_USER_INPUT' },
      };
    }
    this.log.error({ requestId: request.id, error: cause }, 'Request failed');
    const masked = isDatabaseUnavailable(cause)
      ? tryAgainShortly('DATABASE_UNAVAILABLE')
      : new AppError('INTERNAL_SERVER_ERROR', 'INTERNAL_ERROR');
    const { message, extensions } = this.describe(masked, request);
    return { message, extensions: { ...extensions, requestId: request.id } };
  }

  private describe(error: AppError, request: HttpRequest): Presentation {
    const { code, reason, details } = error;
    this.metrics.countError(code);
    const locale = this.catalogue.localeFor(request.headers['accept-language']);
    const fields = details.fields?.map((problem) => this.catalogue.describe(locale, problem));
    const sentences = this.catalogue.sentences(locale, error);
    const isDevise = this.settings.ERROR_CODES === 'devise';
    return {
      message: sentences.join(' '),
      extensions: isDevise
        ? deviseExtensions(error, sentences)
        : { code, reason, fields, retryAfter: details.retryAfter },
    };
  }
}
