import { CombinedGraphQLErrors } from '@apollo/client';

export interface Failure {
  message: string;
  /** Messages by field name. */
  fields: Record<string, string>;
}

/** A failure in the browser, with a message for the user. */
export class ExplainedError extends Error {}

export function failureOf(error: unknown): Failure {
  if (error instanceof ExplainedError) return { message: error.message, fields: {} };
  const first = CombinedGraphQLErrors.is(error) ? error.errors[0] : undefined;
  const problems = (first?.extensions?.fields ?? []) as { field: string; message: string }[];
  return {
    message: first?.message ?? 'The server could not be reached. Please try again.',
    fields: Object.fromEntries(problems.map(({ field, message }) => [field, message])),
  };
}

/** A wrong password is UNAUTHENTICATED too, so the reason decides. The code is the one of ERROR_CODES=devise. */
export function isSessionEnded(error: unknown): boolean {
  const extensions = CombinedGraphQLErrors.is(error) ? error.errors[0]?.extensions : undefined;
  return extensions?.reason === 'AUTHENTICATION_REQUIRED' || extensions?.code === 'AUTHENTICATION_ERROR';
}

/** With ERROR_CODES=devise there is no reason, so any refusal may be this one. */
export function isProofRequired(error: unknown): boolean {
  const extensions = CombinedGraphQLErrors.is(error) ? error.errors[0]?.extensions : undefined;
  return extensions?.reason === 'PROOF_REQUIRED' || extensions?.code === 'USER_ERROR';
}
