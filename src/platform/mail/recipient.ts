import { domainToASCII } from 'node:url';
import { withoutInvisibles } from '../i18n/typed-text.js';

export const MAX_EMAIL_LENGTH = 254;
const NON_ASCII = /\P{ASCII}/u;
// Node reads a domain as a URL's host: it would cut it at these, or drop or decode them.
const URL_SYNTAX = /[\s/\\?#%:]/;

/** Where mail for a stored address goes. Release 0.1.0 stored invisible characters, which no mailbox has. */
export function mailboxOf(email: string): string {
  const domainStart = email.lastIndexOf('@') + 1;
  const localPart = withoutInvisibles(email.slice(0, domainStart)).trimStart();
  return localPart + asciiDomain(email.slice(domainStart));
}

function asciiDomain(domain: string): string {
  const visible = withoutInvisibles(domain).trim();
  if (!NON_ASCII.test(visible) || URL_SYNTAX.test(visible) || domain.length > MAX_EMAIL_LENGTH)
    return visible;
  // First as given, because an invisible joiner is part of some Persian and Indic domains.
  return domainToASCII(domain) || domainToASCII(visible) || visible;
}
