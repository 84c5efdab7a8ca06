import { ProviderFailure } from '../flows/protocol.js';

const MAX_LOGGED_LENGTH = 300;

/** Much of what is logged about a response is the sender's own text, so it is cut short. */
export function invalidAnswer(cause: string): ProviderFailure {
  return new ProviderFailure('SSO_INVALID_ANSWER', cause.slice(0, MAX_LOGGED_LENGTH));
}

export function refusal(cause: string): ProviderFailure {
  return new ProviderFailure('SSO_DENIED', cause.slice(0, MAX_LOGGED_LENGTH));
}
