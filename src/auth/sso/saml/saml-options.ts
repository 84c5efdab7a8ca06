import { X509Certificate } from 'node:crypto';
import { z } from 'zod';
import { commonOptions, secureUrl, text } from '../providers/common-options.js';

const PEM_BOUNDARY = /-----(BEGIN|END) CERTIFICATE-----/g;

const certificates = z
  .array(text, { error: 'must be a list of certificates' })
  .min(1, { error: 'must have at least one certificate' })
  .transform((list, context) => list.map((given, index) => pemOf(given, index + 1, context)));

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- The options' type is read from it.
export function samlOptions(isProduction: boolean) {
  return z.strictObject({
    ...commonOptions,
    type: z.literal('saml'),
    /** The provider's entity id, which need not be a URL. */
    issuer: text,
    /** Where it takes a request by the HTTP-Redirect binding. */
    signInUrl: secureUrl(isProduction),
    /** As PEM or bare base64. A signature by any of them is accepted. */
    certificates,
  });
}

export type SamlProvider = z.output<ReturnType<typeof samlOptions>>;

function pemOf(given: string, position: number, context: z.RefinementCtx): string {
  const certificate = readCertificate(given);
  if (certificate?.publicKey.asymmetricKeyType === 'rsa') return certificate.toString();
  const wanted = certificate ? 'a certificate with an RSA key' : 'one X.509 certificate, as PEM or base64';
  context.addIssue(`at position ${position} must be ${wanted}`);
  return z.NEVER;
}

function readCertificate(given: string): X509Certificate | undefined {
  const base64 = given.replace(PEM_BOUNDARY, '').replace(/\s/g, '');
  try {
    const certificate = new X509Certificate(Buffer.from(base64, 'base64'));
    // Node would ignore whatever follows the first certificate.
    return certificate.raw.toString('base64') === base64 ? certificate : undefined;
  } catch {
    return undefined;
  }
}
