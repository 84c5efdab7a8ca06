import type { FailureKind } from './mail-transport.js';

/** What nodemailer tells of a failed send. */
export interface SmtpError extends Error {
  command?: string;
  response?: string;
  responseCode?: number;
}

export interface Attempt {
  /** Bare addresses. */
  from: string;
  to: string;
  /** Whether the mail's content went out in full. */
  isTransmitted: boolean;
}

const DOMAIN_TAKES_NO_MAIL = 556;

/** The status in `550 5.1.1 User unknown`, or in `550 #5.1.0 Address rejected`. */
const ENHANCED_STATUS = /^\d{3}[ -]#?(?<status>\d\.\d{1,3}\.\d{1,3})\b/;

/** RFC 3463 and 7505: no such mailbox, no such domain, bad syntax, moved away, null MX. */
const BAD_RECIPIENT_STATUSES = ['5.1.1', '5.1.2', '5.1.3', '5.1.6', '5.1.10'];
/** Servers give these for a bad recipient and for much else, so the wording decides. */
const VAGUE_STATUSES = ['5.0.0', '5.1.0', '5.2.1', '5.3.0', '5.5.0'];

const MAILBOX = '(user|recipient|mailbox|account)';
const BAD_RECIPIENT_WORDING = anyOf(
  `(no such|unknown) (local )?${MAILBOX}`,
  `${MAILBOX} (unknown|not found|does not exist)`,
  'account that you tried to reach (does not exist|is disabled|is inactive)',
  '(bad|invalid) (recipient|rcpt to) address',
);

/** Many servers put off their checks of the sender and the client until RCPT TO. */
const SET_UP_WORDING = anyOf(
  'senders?|sending',
  '(mail|envelope) from',
  'from address',
  'return.path',
  'auth|(un)?authenticat(ed?|ion)',
  'client host|helo|ehlo',
  // Postfix's "User unknown in relay recipient table" is about the recipient.
  'relay(ing)?(?! recipient table)',
);

/** Asked before the server is: the address cannot be written in a command. */
const UNUSABLE_RECIPIENT = /^(Invalid recipient|No recipients defined)/;

export function failureKindOf(error: SmtpError, { from, to, isTransmitted }: Attempt): FailureKind {
  const { command, response = '', responseCode } = error;
  if (command === 'API' && UNUSABLE_RECIPIENT.test(error.message)) return 'recipient';
  if (!responseCode) return isTransmitted ? 'unacknowledged' : 'outage';
  // From RCPT TO on, even a 421 may be about this mail alone, and must not pause the others.
  if (command === 'DATA') return 'refusal';
  if (command !== 'RCPT TO') return 'outage';
  const namesSenderAlone = mentions(response, from) && !mentions(response, to);
  return !namesSenderAlone && blamesRecipient(responseCode, response) ? 'recipient' : 'refusal';
}

function mentions(reply: string, address: string): boolean {
  return reply.toLowerCase().includes(address.toLowerCase());
}

function blamesRecipient(code: number, reply: string): boolean {
  const wording = withoutAddresses(reply);
  if (code < 500 || SET_UP_WORDING.test(wording)) return false;
  const status = ENHANCED_STATUS.exec(reply)?.groups?.status;
  if (status && !VAGUE_STATUSES.includes(status)) return BAD_RECIPIENT_STATUSES.includes(status);
  return code === DOMAIN_TAKES_NO_MAIL || BAD_RECIPIENT_WORDING.test(wording);
}

/** A reply quotes addresses and host names, and `sender@relay.example` says nothing about the fault. */
function withoutAddresses(reply: string): string {
  return reply
    .split(/\s+/)
    .filter((word) => !/@|[a-z]\.[a-z]{2}/.test(word))
    .join(' ');
}

function anyOf(...phrases: string[]): RegExp {
  return new RegExp(String.raw`\b(${phrases.join('|')})\b`, 'i');
}
