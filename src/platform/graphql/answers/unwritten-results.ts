import type { HTTPGraphQLResponse } from '@apollo/server';
import type { FormattedExecutionResult } from 'graphql';

/**
 * Apollo's `stringifyResult`. Its own would make one string of any size, in one go. Apollo only passes
 * that string on, so the result travels in its place, for `AnswerWriter`.
 */
export function leaveUnwritten(result: FormattedExecutionResult): string {
  return result as unknown as string;
}

/** A string is a plugin's landing page. */
export function resultIn({ body }: HTTPGraphQLResponse): FormattedExecutionResult | string {
  if (body.kind !== 'complete') throw new Error('Incremental delivery is not supported.');
  return body.string;
}
