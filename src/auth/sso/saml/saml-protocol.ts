import type { SamlConfig } from '@node-saml/node-saml';
import { SAML, ValidateInResponseTo } from '@node-saml/node-saml';
import type { Assertion, FlowSecrets, Protocol } from '../flows/protocol.js';
import { readAssertion } from './attributes.js';
import { checkEnvelope } from './envelope.js';
import { invalidAnswer } from './failures.js';
import type { SamlProvider } from './saml-options.js';
import { checkAssertion, CLOCK_SKEW_MS } from './signed-assertion.js';
import { parseXml } from './xml.js';

/** SAML 2.0's browser profile: the request goes by a redirect, and the response comes by a form. */
export class SamlProtocol implements Protocol {
  private readonly config: SamlConfig;

  constructor(
    private readonly provider: SamlProvider,
    private readonly callbackUrl: string,
    entityId: string,
  ) {
    this.config = {
      issuer: entityId,
      audience: entityId,
      callbackUrl,
      entryPoint: provider.signInUrl,
      idpIssuer: provider.issuer,
      idpCert: provider.certificates,
      acceptedClockSkewMs: CLOCK_SKEW_MS,
      // With neither demanded, node-saml still demands one of the two.
      wantAssertionsSigned: false,
      wantAuthnResponseSigned: false,
      // The defaults ask for an address and a password, so Entra would refuse whoever used a passkey.
      identifierFormat: null,
      disableRequestedAuthnContext: true,
      // Its cache would accept the answer to any pending request. `checkAssertion` accepts only this flow's.
      validateInResponseTo: ValidateInResponseTo.never,
    };
  }

  signInUrl(secrets: FlowSecrets, asksAgain: boolean): Promise<string> {
    const saml = new SAML({
      ...this.config,
      forceAuthn: asksAgain,
      generateUniqueId: () => requestIdOf(secrets),
    });
    return saml.getAuthorizeUrlAsync(secrets.state, {});
  }

  async verify(answer: URLSearchParams, secrets: FlowSecrets): Promise<Assertion> {
    const { provider, callbackUrl } = this;
    const expected = { issuer: provider.issuer, callbackUrl, requestId: requestIdOf(secrets) };
    const response = answer.get('SAMLResponse') ?? '';
    checkEnvelope(response, expected);
    const assertion = parseXml(await this.signedAssertionIn(response));
    checkAssertion(assertion, expected);
    return readAssertion(assertion, provider);
  }

  /** node-saml checks the signature, and the assertion's issuer, audience and conditions. */
  private async signedAssertionIn(SAMLResponse: string): Promise<string> {
    try {
      const { profile } = await new SAML(this.config).validatePostResponseAsync({ SAMLResponse });
      return profile!.getAssertionXml!();
    } catch (error) {
      throw invalidAnswer((error as Error).message);
    }
  }
}

/** An XML id cannot begin with a digit or a hyphen. */
function requestIdOf({ nonce }: FlowSecrets): string {
  return `_${nonce}`;
}
