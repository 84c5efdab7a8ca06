/** The checks that node-saml leaves out. They read only the XML that the signature covers. */
import type { Expected } from './envelope.js';
import { invalidAnswer } from './failures.js';
import { CLOCK_SKEW_MS } from './node-saml-config.js';
import type { Element } from './xml.js';
import { elementsAt } from './xml.js';

const BEARER = 'urn:oasis:names:tc:SAML:2.0:cm:bearer';

export function checkAssertion(assertion: Element, expected: Expected): void {
  if (elementsAt(assertion, 'AuthnStatement').length === 0)
    throw invalidAnswer('The assertion has no AuthnStatement');

  const problems = elementsAt(assertion, 'Subject', 'SubjectConfirmation')
    .filter((confirmation) => confirmation.getAttribute('Method') === BEARER)
    .flatMap((confirmation) => elementsAt(confirmation, 'SubjectConfirmationData'))
    .map((data) => problemOf(data, expected));
  // One confirmation is enough, but that one must pass every check.
  if (!problems.includes(undefined))
    throw invalidAnswer(problems[0] ?? 'The assertion has no bearer confirmation');
}

function problemOf(data: Element, { callbackUrl, requestId }: Expected): string | undefined {
  const recipient = data.getAttribute('Recipient');
  if (recipient !== callbackUrl)
    return `The assertion's Recipient must be ${callbackUrl}, and is "${recipient}"`;
  if (data.getAttribute('InResponseTo') !== requestId)
    return "The assertion does not answer this flow's request";
  if (!isTimely(data)) return "The assertion's confirmation is not valid at this time";
  return undefined;
}

function isTimely(data: Element): boolean {
  const start = data.getAttribute('NotBefore');
  const hasBegun = !start || Date.parse(start) <= Date.now() + CLOCK_SKEW_MS;
  return hasBegun && Date.parse(data.getAttribute('NotOnOrAfter')) > Date.now() - CLOCK_SKEW_MS;
}
