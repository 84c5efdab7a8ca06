import { createTransport } from 'nodemailer';
import type { MailJob } from './mail-job.entity.js';

export interface MailTransport {
  send(mail: MailJob): Promise<unknown>;
}

const TIMEOUTS = { connectionTimeout: 10_000, greetingTimeout: 10_000, socketTimeout: 30_000 };

export function smtpTransport(url: string, from: string): MailTransport {
  const transporter = createTransport({ url, ...TIMEOUTS });
  const domain = /@([\w.-]+)/.exec(from)?.[1];
  return {
    send: ({ id, recipient, subject, text, html }) =>
      // The id stays the same over retries, so that a receiver can drop a second copy.
      transporter.sendMail({
        from,
        to: { name: '', address: recipient },
        subject,
        text,
        html,
        messageId: `<${id}@${domain}>`,
      }),
  };
}

/** The reply code, when the server turned down this mail's recipient or content rather than being unable to work. */
export function refusalOf(error: unknown): { code: number; isFinal: boolean } | undefined {
  const {
    command,
    responseCode: code,
    response = '',
  } = error as { command?: string; responseCode?: number; response?: string };
  if (!code || (command !== 'RCPT TO' && command !== 'DATA')) return undefined;
  // Other 5xx replies, such as a refusal to relay, are about the set-up, and pass once that is mended.
  const isUnknownAddress = [550, 551, 553].includes(code) && !/ 5\.7\.\d|relay/i.test(response);
  return { code, isFinal: command === 'RCPT TO' && isUnknownAddress };
}
