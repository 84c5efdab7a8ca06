import { z } from 'zod';
import { oidcOptions } from '../oidc/oidc-options.js';
import { samlOptions } from '../saml/saml-options.js';

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- The options' type is read from it.
export function providerOptions(isProduction: boolean) {
  return z.discriminatedUnion('type', [oidcOptions(isProduction), samlOptions(isProduction)], {
    error: 'must be oidc or saml',
  });
}

/** An entry of SSO_FILE, or of the `sso` option. */
export type SsoProviderOptions = z.input<ReturnType<typeof providerOptions>>;

/** The same, checked and with its defaults. */
export type SsoProvider = z.output<ReturnType<typeof providerOptions>>;

export const SSO_OPTIONS = Symbol('SsoProviderOptions');
