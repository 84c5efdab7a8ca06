import { domainToASCII, domainToUnicode } from 'node:url';
import { inUnicodeForm, withoutInvisibles } from '../typed-text.js';

export const MAX_EMAIL_LENGTH = 254;
// Whatever AUTH_EMAIL_PATTERN allows, an address must be one address in a mail header.
const ONE_ADDRESS = /^[^@\s\p{Cc}<>(),;:"\\[\]]+@[^@\s\p{Cc}<>(),;:"\\[\]]+$/u;
const NON_ASCII = /\P{ASCII}/u;
// Node reads a domain as a URL's host: it would cut it at these, or drop or decode them.
const URL_SYNTAX = /[\s/\\?#%:]/;

/** The one spelling of an address that is stored and compared: ` Café@Müller.example` is `café@xn--mller-kva.example`. */
export function normalizeEmail(email: string): string {
  return inUnicodeForm('NFC', mailboxOf(email.toLowerCase()));
}

/** Where mail for a stored address goes. Release 0.1.0 stored invisible characters, which no mailbox has. */
export function mailboxOf(email: string): string {
  const domainStart = email.lastIndexOf('@') + 1;
  const localPart = withoutInvisibles(email.slice(0, domainStart)).trimStart();
  return localPart + asciiDomain(email.slice(domainStart));
}

export function withUnicodeDomain(email: string): string {
  return email.replace(/(?<=@)[a-z\d.-]+$/, (domain) => domainToUnicode(domain) || domain);
}

export function isOneAddress(email: string): boolean {
  return ONE_ADDRESS.test(email);
}

function asciiDomain(domain: string): string {
  const visible = withoutInvisibles(domain).trim();
  if (!NON_ASCII.test(visible) || URL_SYNTAX.test(visible) || domain.length > MAX_EMAIL_LENGTH)
    return visible;
  // First as given, because an invisible joiner is part of some Persian and Indic domains.
  return domainToASCII(domain) || domainToASCII(visible) || visible;
}
