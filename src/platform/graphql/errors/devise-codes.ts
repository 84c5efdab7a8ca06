import type { AppError } from '../../errors/app-error.js';

const GUARD_REFUSALS = ['AUTHENTICATION_REQUIRED', 'NOT_ALLOWED'];
const SERVER_FAULTS = ['INTERNAL_SERVER_ERROR', 'SERVICE_UNAVAILABLE'];

/** For `ERROR_CODES=devise`. The gem has no code for the server's own faults, so those keep theirs. */
export function deviseExtensions(
  { code, reason, details }: AppError,
  sentences: string[],
): Record<string, unknown> {
  const { retryAfter } = details;
  if (SERVER_FAULTS.includes(code)) return { code, retryAfter };
  if (GUARD_REFUSALS.includes(reason)) return { code: 'AUTHENTICATION_ERROR' };
  return { code: 'USER_ERROR', detailed_errors: details.fields && sentences, retryAfter };
}
