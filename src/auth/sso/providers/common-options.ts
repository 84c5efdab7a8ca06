/** What an entry of the provider file says, whatever its protocol. No message here quotes a value: it may be a secret. */
import { z } from 'zod';
import { domain } from '../../../platform/config/setting-types.js';
import { DEFAULT_KIND } from '../../account-kind.js';

const LOOPBACK_HOST = /^(localhost|127(\.\d+){3}|\[::1\])$/;

export const text = z
  .string({ error: ({ input }) => (input === undefined ? 'is missing' : 'must be text') })
  .regex(/\S/, { error: 'must not be blank' });

const flag = z.boolean({ error: 'must be true or false' });

const claimValues = z.union([text.transform((value) => [value]), z.array(text).min(1)], {
  error: 'must be a value of the claim, or a list of them, as text',
});

/** Outside production, a provider on this machine may use HTTP. */
export function isSecureUrl(candidate: string, isProduction: boolean): boolean {
  const url = URL.parse(candidate);
  if (!url || url.username || url.password) return false;
  if (url.protocol === 'https:') return true;
  return !isProduction && url.protocol === 'http:' && LOOPBACK_HOST.test(url.hostname);
}

export function secureUrl(isProduction: boolean): z.ZodString {
  const exception = isProduction ? '' : ', or http:// on loopback';
  return text.refine((candidate) => isSecureUrl(candidate, isProduction), {
    error: `must be a URL that starts with https://${exception}, without a password in it`,
  });
}

export const PROVIDER_ID = /^[A-Za-z\d][\w-]{0,63}$/;

export const commonOptions = {
  id: text.regex(PROVIDER_ID, { error: 'must be at most 64 letters, digits, hyphens and underscores' }),
  name: text,
  /** The kind of account that it signs in. */
  kind: text.default(DEFAULT_KIND),
  /** The mail domains that it speaks for. */
  domains: z.array(domain, { error: 'must be a list of domains' }).default([]),
  createAccounts: flag.default(true),
  /** Whether it is the only way in for its domains. */
  required: flag.default(false),
  trustSecondFactor: flag.default(false),
  /** Where the provider does not use the usual names. */
  claims: z
    .strictObject({ subject: text, email: text, emailVerified: text, firstName: text, lastName: text })
    .partial()
    .default({}),
  /** By claim, the values of which a person must have one. */
  requiredClaims: z.record(z.string(), claimValues).default({}),
  /** By role, the values of the claim that give it. The first match wins. */
  role: z.strictObject({ claim: text, values: z.record(z.string(), claimValues) }).optional(),
  // A header loses the spaces around it and is not UTF-8, so any other token would never match.
  scimToken: text
    .trim()
    .min(16, { error: 'must be at least 16 characters long' })
    .regex(/^[ -~]*$/, { error: 'must have only printable ASCII characters' })
    .optional(),
};
