import { domainToUnicode } from 'node:url';
import { inUnicodeForm } from '../../platform/i18n/typed-text.js';
import { mailboxOf } from '../../platform/mail/recipient.js';

export { MAX_EMAIL_LENGTH } from '../../platform/mail/recipient.js';

// Whatever AUTH_EMAIL_PATTERN allows, an address must be one address in a mail header.
const ONE_ADDRESS = /^[^@\s\p{Cc}<>(),;:"\\[\]]+@[^@\s\p{Cc}<>(),;:"\\[\]]+$/u;

/** The one spelling of an address that is stored and compared: ` Café@Müller.example` is `café@xn--mller-kva.example`. */
export function normalizeEmail(email: string): string {
  return inUnicodeForm('NFC', mailboxOf(email.toLowerCase()));
}

export function withUnicodeDomain(email: string): string {
  return email.replace(/(?<=@)[a-z\d.-]+$/, (domain) => domainToUnicode(domain) || domain);
}

export function isOneAddress(email: string): boolean {
  return ONE_ADDRESS.test(email);
}
