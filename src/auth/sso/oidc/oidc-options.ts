import { z } from 'zod';
import { commonOptions, secureUrl, text } from '../providers/common-options.js';

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- The options' type is read from it.
export function oidcOptions(isProduction: boolean) {
  return z.strictObject({
    ...commonOptions,
    type: z.literal('oidc'),
    issuer: secureUrl(isProduction),
    clientId: text,
    clientSecret: text,
    /** Beside `openid`. */
    scopes: z.array(text).default(['email', 'profile']),
  });
}

export type OidcProvider = z.output<ReturnType<typeof oidcOptions>>;
