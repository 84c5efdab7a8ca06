import { CombinedGraphQLErrors } from '@apollo/client';

export interface Failure {
  message: string;
  reason?: string;
  /** Messages by field name. */
  fields: Record<string, string>;
}

/** A failure in the browser whose message is meant for the user. */
export class ExplainedError extends Error {}

export function extensionsOf(error: unknown): Record<string, unknown> {
  return (CombinedGraphQLErrors.is(error) && error.errors[0]?.extensions) || {};
}

export function reasonOf(error: unknown): string | undefined {
  return extensionsOf(error).reason as string | undefined;
}

export function failureOf(error: unknown): Failure {
  const problems = (extensionsOf(error).fields ?? []) as { field: string; message: string }[];
  return {
    message: messageOf(error) ?? 'The server could not be reached. Please try again.',
    reason: reasonOf(error),
    fields: Object.fromEntries(problems.map(({ field, message }) => [field, message])),
  };
}

function messageOf(error: unknown): string | undefined {
  if (error instanceof ExplainedError) return error.message;
  return CombinedGraphQLErrors.is(error) ? error.errors[0]?.message : undefined;
}

/** A wrong password is UNAUTHENTICATED too, so the reason decides. The code is the one of ERROR_CODES=devise. */
export function isSessionEnded(error: unknown): boolean {
  const { reason, code } = extensionsOf(error);
  return reason === 'AUTHENTICATION_REQUIRED' || code === 'AUTHENTICATION_ERROR';
}

/** With ERROR_CODES=devise there is no reason, so any refusal may be this one. */
export function isProofRequired(error: unknown): boolean {
  const { reason, code } = extensionsOf(error);
  return reason === 'PROOF_REQUIRED' || code === 'USER_ERROR';
}
