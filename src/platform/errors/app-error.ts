import { HttpException } from '@nestjs/common';

/** Each code, and its status on a plain HTTP route. */
const STATUS_BY_CODE = {
  BAD_USER_INPUT: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  RATE_LIMITED: 429,
  INTERNAL_SERVER_ERROR: 500,
  SERVICE_UNAVAILABLE: 503,
};
export type ErrorCode = keyof typeof STATUS_BY_CODE;

export function statusOf(code: string): number {
  return STATUS_BY_CODE[code as ErrorCode] ?? 500;
}

export type MessageValues = Record<string, string | number>;

export interface FieldProblem {
  field: string;
  reason: string;
  values?: MessageValues;
}

interface ErrorDetails {
  /** Fill the placeholders of the message. */
  values?: MessageValues;
  fields?: FieldProblem[];
  /** Seconds until another try is worthwhile. */
  retryAfter?: number;
  /** More `extensions`, for a failure that a client answers with another operation. */
  nextStep?: Record<string, unknown>;
}

/**
 * A failure that the client is told about. `reason` is stable, and is the key of its message in the catalogue.
 * It is an `HttpException`, so that an application's own filters give it the right status.
 */
export class AppError extends HttpException {
  constructor(
    readonly code: ErrorCode,
    readonly reason: string,
    readonly details: ErrorDetails = {},
  ) {
    super(reason, statusOf(code));
  }
}

export function invalidFields(fields: FieldProblem[]): AppError {
  return new AppError('BAD_USER_INPUT', 'INVALID_INPUT', { fields });
}

export function invalidField(field: string, reason: string, values?: MessageValues): AppError {
  return invalidFields([{ field, reason, values }]);
}

export function notFound(id: string | number): AppError {
  return new AppError('NOT_FOUND', 'NOT_FOUND', { values: { id } });
}

export function authenticationRequired(field: string): AppError {
  return new AppError('UNAUTHENTICATED', 'AUTHENTICATION_REQUIRED', { values: { field } });
}

export function forbidden(reason = 'NOT_ALLOWED'): AppError {
  return new AppError('FORBIDDEN', reason);
}

/** A refusal that a client answers with a step of its own, so it has its `reason` under any ERROR_CODES. */
export function stepRequired(reason: string): AppError {
  return new AppError('FORBIDDEN', reason, { nextStep: {} });
}

export function tryAgainShortly(reason: string): AppError {
  return new AppError('SERVICE_UNAVAILABLE', reason, { retryAfter: 1 });
}
