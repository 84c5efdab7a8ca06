/** Verifies a response, in the thread of `verifyInThread`. */
import { SAML } from '@node-saml/node-saml';
import type { Assertion, FailureReason } from '../flows/protocol.js';
import { ProviderFailure } from '../flows/protocol.js';
import { readAssertion } from './attributes.js';
import { checkEnvelope } from './envelope.js';
import { invalidAnswer } from './failures.js';
import type { Registration } from './node-saml-config.js';
import { configOf } from './node-saml-config.js';
import { checkAssertion } from './signed-assertion.js';
import { parseXml } from './xml.js';

export interface Task {
  registration: Registration;
  requestId: string;
  /** In base64, as the browser posted it. */
  response: string;
}

/** An error that is thrown would lose its class on the way to the other thread. */
export type Verdict = { assertion: Assertion } | { reason: FailureReason; message: string };

export default async function judge(task: Task): Promise<Verdict> {
  try {
    return { assertion: await verify(task) };
  } catch (error) {
    // The XML libraries throw plain errors at what they cannot accept.
    const { reason, message } =
      error instanceof ProviderFailure ? error : invalidAnswer((error as Error).message);
    return { reason, message };
  }
}

async function verify({ registration, requestId, response }: Task): Promise<Assertion> {
  const { provider, callbackUrl } = registration;
  const expected = { issuer: provider.issuer, callbackUrl, requestId };
  checkEnvelope(response, expected);

  // This checks the signature, and the assertion's issuer, audience and conditions.
  const saml = new SAML(configOf(registration));
  const { profile } = await saml.validatePostResponseAsync({ SAMLResponse: response });
  const signed = parseXml(profile!.getAssertionXml!());
  checkAssertion(signed, expected);
  return readAssertion(signed, provider);
}
