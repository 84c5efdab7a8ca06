import { SAML } from '@node-saml/node-saml';
import type { Assertion, FlowSecrets, Protocol } from '../flows/protocol.js';
import type { Registration } from './node-saml-config.js';
import { configOf } from './node-saml-config.js';
import { verifyInThread } from './verify-in-thread.js';

/** SAML 2.0's browser profile: the request goes by a redirect, and the response comes by a form. */
export class SamlProtocol implements Protocol {
  constructor(private readonly registration: Registration) {}

  signInUrl(secrets: FlowSecrets, asksAgain: boolean): Promise<string> {
    const saml = new SAML({
      ...configOf(this.registration),
      forceAuthn: asksAgain,
      generateUniqueId: () => requestIdOf(secrets),
    });
    return saml.getAuthorizeUrlAsync(secrets.state, {});
  }

  verify(answer: URLSearchParams, secrets: FlowSecrets): Promise<Assertion> {
    const response = answer.get('SAMLResponse') ?? '';
    return verifyInThread({ registration: this.registration, requestId: requestIdOf(secrets), response });
  }
}

/** An XML id cannot begin with a digit or a hyphen. */
function requestIdOf({ nonce }: FlowSecrets): string {
  return `_${nonce}`;
}
