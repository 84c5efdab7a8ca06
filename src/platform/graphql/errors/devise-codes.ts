import type { DescribedProblem } from '../../i18n/catalogue.js';

const SERVER_FAULTS = ['INTERNAL_SERVER_ERROR', 'SERVICE_UNAVAILABLE'];

export interface ErrorExtensions {
  code: string;
  reason?: string;
  fields?: DescribedProblem[];
  retryAfter?: number;
}

/** For `ERROR_CODES=devise`. The gem has no code for the server's own faults, so those keep theirs. */
export function deviseExtensions(
  { code, fields, retryAfter }: ErrorExtensions,
  isGuardRefusal: boolean,
): Record<string, unknown> {
  if (SERVER_FAULTS.includes(code)) return { code, retryAfter };
  if (isGuardRefusal) return { code: 'AUTHENTICATION_ERROR' };
  return { code: 'USER_ERROR', detailed_errors: fields?.map(({ message }) => message), retryAfter };
}
