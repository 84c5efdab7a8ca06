/** What a signed assertion says about the person. */
import type { Assertion } from '../flows/protocol.js';
import { invalidAnswer } from './failures.js';
import type { SamlProvider } from './saml-options.js';
import type { Element } from './xml.js';
import { elementsAt } from './xml.js';

const TRANSIENT = 'urn:oasis:names:tc:SAML:2.0:nameid-format:transient';
const EMAIL_ADDRESS = 'urn:oasis:names:tc:SAML:1.1:nameid-format:emailAddress';
const ENTRA = 'http://schemas.xmlsoap.org/ws/2005/05/identity/claims';

/** By OpenID Connect's name, the attributes that may hold it. The first with a value wins. */
const USUAL_NAMES = {
  email: ['email', `${ENTRA}/emailaddress`, 'urn:oid:0.9.2342.19200300.100.1.3', 'mail', 'emailAddress'],
  given_name: [
    'given_name',
    `${ENTRA}/givenname`,
    'urn:oid:2.5.4.42',
    'givenName',
    'firstName',
    'first_name',
  ],
  family_name: [
    'family_name',
    `${ENTRA}/surname`,
    'urn:oid:2.5.4.4',
    'sn',
    'surname',
    'lastName',
    'last_name',
  ],
};

export function readAssertion(assertion: Element, provider: SamlProvider): Assertion {
  const [nameId] = elementsAt(assertion, 'Subject', 'NameID');
  const format = nameId?.getAttribute('Format');
  if (format === TRANSIENT && !provider.claims.subject) {
    throw invalidAnswer(
      'The NameID is transient, so it changes at every sign-in. ' +
        'Have the provider send a persistent one, or name a lasting attribute in claims.subject',
    );
  }

  const subject = nameId?.textContent ?? '';
  const claims = attributesOf(assertion);
  for (const [claim, names] of Object.entries(USUAL_NAMES)) {
    const found = names.find((name) => claims.has(name));
    if (found) claims.set(claim, claims.get(found)!);
  }
  if (!claims.has('email') && format === EMAIL_ADDRESS) claims.set('email', [subject]);
  return { subject, claims: Object.fromEntries(claims) };
}

/** Some providers repeat an attribute for each of its values, of which node-saml's profile keeps one. */
function attributesOf(assertion: Element): Map<string, string[]> {
  const attributes = new Map<string, string[]>();
  for (const attribute of elementsAt(assertion, 'AttributeStatement', 'Attribute')) {
    const name = attribute.getAttribute('Name');
    const texts = elementsAt(attribute, 'AttributeValue').map(({ textContent }) => textContent);
    const values = texts.filter((value) => value.trim());
    if (values.length > 0) attributes.set(name, [...(attributes.get(name) ?? []), ...values]);
  }
  return attributes;
}
