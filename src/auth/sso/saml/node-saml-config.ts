import type { SamlConfig } from '@node-saml/node-saml';
import { ValidateInResponseTo } from '@node-saml/node-saml';
import type { SamlProvider } from './saml-options.js';

export const CLOCK_SKEW_MS = 60_000;

/** A provider, and the two URLs by which it knows Airside. */
export interface Registration {
  provider: SamlProvider;
  callbackUrl: string;
  entityId: string;
}

export function configOf({ provider, callbackUrl, entityId }: Registration): SamlConfig {
  return {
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
