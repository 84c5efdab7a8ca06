/** Looks at a response before its signature is checked. What it reads can refuse a sign-in, and never grant one. */
import { invalidAnswer, refusal } from './failures.js';
import type { Element } from './xml.js';
import { elementsAt, parseXml } from './xml.js';

// Anyone can send a response, and the time to check its signature grows faster than its size.
const MAX_BYTES = 128 * 1024;
const MAX_TAGS = 1000;
const MAX_ATTRIBUTES = 2000;
// The canonical form repeats a namespace's URI in each element that uses it.
const MAX_ATTRIBUTE_LENGTH = 1024;

const SUCCESS = 'urn:oasis:names:tc:SAML:2.0:status:Success';
const ALGORITHMS = [
  'http://www.w3.org/2001/04/xmldsig-more#rsa-sha256',
  'http://www.w3.org/2001/04/xmldsig-more#rsa-sha512',
  'http://www.w3.org/2007/05/xmldsig-more#sha256-rsa-MGF1',
  'http://www.w3.org/2001/04/xmlenc#sha256',
  'http://www.w3.org/2001/04/xmlenc#sha512',
];

/** What the answer to one request must name. */
export interface Expected {
  issuer: string;
  callbackUrl: string;
  requestId: string;
}

export function checkEnvelope(base64: string, expected: Expected): void {
  const response = parseResponse(Buffer.from(base64, 'base64'));
  const elements = [response, ...Array.from(response.getElementsByTagName('*'))];
  checkAttributes(elements);
  checkStatus(response);
  checkAddressing(response, expected);
  checkAssertions(elements);
  checkAlgorithms(elements);
}

function parseResponse(bytes: Buffer): Element {
  if (bytes.length === 0) throw invalidAnswer('The answer has no SAMLResponse');
  if (bytes.length > MAX_BYTES) throw tooLarge(`${MAX_BYTES} bytes`);
  const xml = bytes.toString();
  if (xml.split('<').length - 1 > MAX_TAGS) throw tooLarge(`${MAX_TAGS} tags`);
  if (/<!(DOCTYPE|ENTITY)/i.test(xml)) throw invalidAnswer('The response has a DOCTYPE');
  const root = parseXml(xml);
  if (root.localName !== 'Response') throw invalidAnswer('The message is not a SAML Response');
  return root;
}

function checkAttributes(elements: Element[]): void {
  const attributes = elements.flatMap((element) => Array.from(element.attributes));
  if (attributes.length > MAX_ATTRIBUTES) throw tooLarge(`${MAX_ATTRIBUTES} XML attributes`);
  if (attributes.some(({ value }) => value.length > MAX_ATTRIBUTE_LENGTH))
    throw invalidAnswer(`The response has an XML attribute of more than ${MAX_ATTRIBUTE_LENGTH} characters`);
}

function tooLarge(limit: string): Error {
  return invalidAnswer(`The response has more than ${limit}. Have the provider send fewer groups`);
}

/** Providers often leave a refusal unsigned. */
function checkStatus(response: Element): void {
  const [code] = elementsAt(response, 'Status', 'StatusCode');
  if (!code) throw invalidAnswer('The response has no status');
  if (code.getAttribute('Value') === SUCCESS) return;
  const values = [code, ...elementsAt(code, 'StatusCode')].map((each) => each.getAttribute('Value'));
  throw refusal(`The provider answered with the status ${values.join(', ')}`);
}

/** SAML makes all three optional, except the Destination of a response that is signed itself. */
function checkAddressing(response: Element, { issuer, callbackUrl, requestId }: Expected): void {
  const destination = response.getAttribute('Destination');
  const isSigned = elementsAt(response, 'Signature').length > 0;
  if ((destination || isSigned) && destination !== callbackUrl)
    throw invalidAnswer(`The response's Destination must be ${callbackUrl}, and is "${destination}"`);

  const answered = response.getAttribute('InResponseTo');
  if (answered && answered !== requestId) throw invalidAnswer('The response answers another request');

  const stranger = elementsAt(response, 'Issuer').find(({ textContent }) => textContent !== issuer);
  if (stranger)
    throw invalidAnswer(`The response's Issuer must be ${issuer}, and is "${stranger.textContent}"`);
}

/** Counts them at any depth, since signature wrapping hides the signed one somewhere else. */
function checkAssertions(elements: Element[]): void {
  const names = elements.map(({ localName }) => localName);
  const encrypted = names.find((name) =>
    ['EncryptedAssertion', 'EncryptedID', 'EncryptedAttribute'].includes(name),
  );
  if (encrypted) throw invalidAnswer(`The response has an ${encrypted}. Turn encryption off at the provider`);
  const count = names.filter((name) => name === 'Assertion').length;
  if (count !== 1) throw invalidAnswer(`The response must have one assertion, and has ${count}`);
}

/** node-saml would accept SHA-1. */
function checkAlgorithms(elements: Element[]): void {
  const methods = elements.filter(({ localName }) => ['SignatureMethod', 'DigestMethod'].includes(localName));
  if (methods.length === 0) throw invalidAnswer('Neither the response nor its assertion is signed');
  for (const method of methods) {
    const algorithm = method.getAttribute('Algorithm');
    if (!ALGORITHMS.includes(algorithm))
      throw invalidAnswer(`The signature must use RSA with SHA-256 or SHA-512, and uses "${algorithm}"`);
  }
}
