export type ErrorCode =
  | 'UNAUTHENTICATED'
  | 'FORBIDDEN'
  | 'BAD_USER_INPUT'
  | 'NOT_FOUND'
  | 'RATE_LIMITED'
  | 'SERVICE_UNAVAILABLE'
  | 'INTERNAL_SERVER_ERROR';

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
}

/** A failure that the client is told about. `reason` is stable, and is the key of its message in the catalogue. */
export class AppError extends Error {
  constructor(
    readonly code: ErrorCode,
    readonly reason: string,
    readonly details: ErrorDetails = {},
  ) {
    super(reason);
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

export function tryAgainShortly(reason: string): AppError {
  return new AppError('SERVICE_UNAVAILABLE', reason, { retryAfter: 1 });
}
