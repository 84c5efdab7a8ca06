import { Log } from '../../../platform/telemetry/log.js';
import type { SsoProvider } from '../providers/provider-options.js';

/** The random values that tie a provider's answer to the request that Airside made. */
export interface FlowSecrets {
  state: string;
  nonce: string;
  pkceVerifier: string;
}

/** What a provider has said about a person, once its answer has been verified. */
export interface Assertion {
  subject: string;
  /** As the provider names them, and with OpenID Connect's `email`, `given_name` and `family_name` where it has those. */
  claims: Record<string, unknown>;
}

/** How Airside talks to one provider. Its methods reject with `ProviderFailure`. */
export interface Protocol {
  /** With `asksAgain`, a session that the browser has at the provider should not be enough. */
  signInUrl(secrets: FlowSecrets, asksAgain: boolean): Promise<string>;
  /** `answer` is what the browser brought to the callback. */
  verify(answer: URLSearchParams, secrets: FlowSecrets): Promise<Assertion>;
}

export type FailureReason = 'SSO_DENIED' | 'SSO_EXPIRED' | 'SSO_INVALID_ANSWER' | 'SSO_PROVIDER_UNAVAILABLE';

/** The client is told `reason`. The message is for the log, and must hold no secret. */
export class ProviderFailure extends Error {
  constructor(
    readonly reason: FailureReason,
    message: string,
  ) {
    super(message);
  }
}

export function logFailure(log: Log, { id }: SsoProvider, { reason, message }: ProviderFailure): void {
  log.warn({ provider: id, reason, cause: message }, 'Single sign-on failed');
}
