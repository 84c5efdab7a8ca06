import { unescape } from 'node:querystring';

const HIDDEN = '[hidden]';
const MAX_LENGTH = 600;

const LINK = /:\/\/|[?&]\w+=/;
const TOKEN = /[\w+/=-]{32}/;

/** A server's reply as the log may show it. A filter can quote the mail's link, and a failed login its password. */
export function redactReply(reply: string, smtpUrl: string, recipient: string): string {
  let text = reply.replaceAll(recipient, '[recipient]');
  for (const secret of passwordForms(smtpUrl)) text = text.replaceAll(secret, HIDDEN);
  return text
    .split(/\s+/, MAX_LENGTH)
    .map((word) => (LINK.test(word) || TOKEN.test(word) ? HIDDEN : word))
    .join(' ')
    .slice(0, MAX_LENGTH);
}

/** As AUTH PLAIN sends it, as AUTH LOGIN does, and as it was typed. */
function passwordForms(smtpUrl: string): string[] {
  const url = new URL(smtpUrl);
  if (!url.password) return [];
  const password = unescape(url.password);
  const base64 = (text: string): string => Buffer.from(text).toString('base64');
  return [base64(`\0${unescape(url.username)}\0${password}`), base64(password), password];
}
