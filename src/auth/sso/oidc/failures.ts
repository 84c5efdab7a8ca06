/** Turns what openid-client throws into a reason for the client and a line for the operator. */
import { AuthorizationResponseError, ClientError, ResponseBodyError } from 'openid-client';
import type { FailureReason } from '../flows/protocol.js';
import { ProviderFailure } from '../flows/protocol.js';

const MAX_MESSAGE_LENGTH = 500;

const REASON_BY_ERROR = new Map<string, FailureReason>([
  ['access_denied', 'SSO_DENIED'],
  ['account_selection_required', 'SSO_DENIED'],
  ['consent_required', 'SSO_DENIED'],
  ['interaction_required', 'SSO_DENIED'],
  ['login_required', 'SSO_DENIED'],
  ['server_error', 'SSO_PROVIDER_UNAVAILABLE'],
  ['temporarily_unavailable', 'SSO_PROVIDER_UNAVAILABLE'],
]);

/** `step` says what was being done. A provider may quote the request in its error, so `secrets` are taken out. */
export function failureOf(step: string, error: unknown, secrets: string[] = []): ProviderFailure {
  const { reason, message } = interpret(error);
  let line = message;
  for (const secret of secrets.filter(Boolean)) {
    line = line.replaceAll(secret, '[hidden]');
    line = line.replaceAll(encodeURIComponent(secret), '[hidden]');
  }
  line = line.slice(0, MAX_MESSAGE_LENGTH).replace(/\p{Cc}+/gu, ' ');
  return new ProviderFailure(reason, `${step}: ${line}`);
}

function interpret(error: unknown): ProviderFailure {
  if (error instanceof ProviderFailure) return error;
  if (error instanceof AuthorizationResponseError || error instanceof ResponseBodyError)
    return refusalOf(error);
  // What our own `fetch` has thrown comes back wrapped.
  if (error instanceof ClientError && error.cause instanceof ProviderFailure) return error.cause;
  return new ProviderFailure('SSO_INVALID_ANSWER', describe(error as Error));
}

function refusalOf(refusal: AuthorizationResponseError | ResponseBodyError): ProviderFailure {
  const { error, error_description: description } = refusal;
  const hint = error === 'invalid_client' ? ' (check clientId, clientSecret and clientAuthentication)' : '';
  const message = `the provider said ${error}${hint}${typeof description === 'string' ? `: ${description}` : ''}`;
  return new ProviderFailure(REASON_BY_ERROR.get(error) ?? 'SSO_INVALID_ANSWER', message);
}

/** A ClientError's cause names the check that failed. Deeper causes hold the tokens, and are left alone. */
function describe(error: Error): string {
  if (!(error instanceof ClientError)) return error.message;
  const { cause, message } = error;
  if (cause instanceof Response) return `${message} (HTTP ${cause.status})`;
  if (cause instanceof Error) return cause.message;
  const { attribute, body } = Object(cause) as { attribute?: string; body?: { issuer: string } };
  return attribute === 'issuer' ? `issuer does not match the provider's, which is ${body?.issuer}` : message;
}
