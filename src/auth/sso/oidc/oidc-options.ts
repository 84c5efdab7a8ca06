import { z } from 'zod';
import { commonOptions, secureUrl, text } from '../providers/common-options.js';
import { isGoogle, isMultiTenant } from './vendors.js';

const MORE_THAN_AN_ISSUER = /\/\.well-known\/|[?#]/;

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- The options' type is read from it.
export function oidcOptions(isProduction: boolean) {
  return z
    .strictObject({
      ...commonOptions,
      type: z.literal('oidc'),
      // These three are pasted from a provider's console, often with a space.
      issuer: secureUrl(isProduction)
        .trim()
        .refine((issuer) => !MORE_THAN_AN_ISSUER.test(issuer), {
          error: 'must be the issuer alone, without /.well-known/openid-configuration, a query or a fragment',
        })
        .refine((issuer) => !isMultiTenant(issuer), {
          error: 'must have the ID of your Entra tenant: common and organizations let every tenant in',
        }),
      clientId: text.trim(),
      clientSecret: text.trim(),
      /** Where the client is registered for another method than discovery suggests. */
      clientAuthentication: z
        .enum(['client_secret_basic', 'client_secret_post'], {
          error: 'must be client_secret_basic or client_secret_post',
        })
        .optional(),
      /** Beside `openid`. */
      scopes: z.array(text, { error: 'must be a list of scopes' }).default(['email', 'profile']),
    })
    .refine(
      ({ issuer, domains, requiredClaims }) => !isGoogle(issuer) || !domains.length || requiredClaims.hd,
      {
        path: ['requiredClaims', 'hd'],
        error:
          'must name your Google Workspace domains, since a personal Google account can have a verified address in `domains`',
      },
    );
}

export type OidcProvider = z.output<ReturnType<typeof oidcOptions>>;
