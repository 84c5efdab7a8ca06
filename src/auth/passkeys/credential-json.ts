/** Reads the `credential` argument: what a browser's `PublicKeyCredential.toJSON()` gives, as text. */
import { z } from 'zod';
import { invalidField } from '../../platform/errors/app-error.js';

// Room for an attestation with its certificates, though none is asked for.
const MAX_LENGTH = 32_768;
// WebAuthn's 1,023 bytes, in base64url.
const MAX_ID_LENGTH = 1364;
const TRANSPORTS = ['ble', 'hybrid', 'internal', 'nfc', 'smart-card', 'usb'];

const binary = z.base64url().min(1);

const credential = z.object({
  id: binary.max(MAX_ID_LENGTH),
  rawId: binary,
  type: z.literal('public-key'),
});

const registration = credential.extend({
  response: z.object({
    clientDataJSON: binary,
    attestationObject: binary,
    transports: z
      .array(z.string())
      .nullish()
      .transform((given) => TRANSPORTS.filter((transport) => given?.includes(transport))),
  }),
});

const assertion = credential.extend({
  response: z.object({
    clientDataJSON: binary,
    authenticatorData: binary,
    signature: binary,
    userHandle: z
      .base64url()
      .nullish()
      .transform((handle) => handle || undefined),
  }),
});

const clientData = z.object({
  challenge: z.string(),
  origin: z.string(),
  crossOrigin: z.boolean().optional(),
});

export type ClientData = z.output<typeof clientData>;
export type Registration = z.output<typeof registration> & { clientData: ClientData };
export type Assertion = z.output<typeof assertion> & { clientData: ClientData };

export function readRegistration(text: string): Registration {
  const read = readJson(text, registration);
  return { ...read, clientData: readClientData(read.response.clientDataJSON) };
}

export function readAssertion(text: string): Assertion {
  const read = readJson(text, assertion);
  return { ...read, clientData: readClientData(read.response.clientDataJSON) };
}

function readClientData(encoded: string): ClientData {
  return readJson(Buffer.from(encoded, 'base64url').toString(), clientData);
}

function readJson<Shape>(text: string, shape: z.ZodType<Shape>): Shape {
  if (text.length > MAX_LENGTH) throw invalidField('credential', 'TOO_LONG', { max: MAX_LENGTH });
  try {
    return shape.parse(JSON.parse(text));
  } catch {
    throw invalidField('credential', 'MALFORMED_CREDENTIAL');
  }
}
