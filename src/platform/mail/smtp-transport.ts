import { isIPv4 } from 'node:net';
import { createTransport, type Transporter } from 'nodemailer';
import { type MailTransport, type OutgoingMail, SendFailure } from './mail-transport.js';
import { redactReply } from './redact-reply.js';
import { failureKindOf, type SmtpError } from './smtp-failures.js';

const TIMEOUTS = {
  connectionTimeout: 10_000,
  greetingTimeout: 10_000,
  // RFC 5321, 4.5.3.2.6: giving up sooner on the reply to a whole mail delivers it twice.
  socketTimeout: 600_000,
  // A server that never closes its side must not keep a stopping process alive.
  socketCloseTimeout: 500,
};

export class SmtpTransport implements MailTransport {
  private readonly transporter: Transporter;
  /** The Message-IDs of the sends in flight whose content has gone out in full. */
  private readonly transmitted = new Set<string>();

  constructor(
    private readonly url: string,
    private readonly from: string,
    publicUrl: string,
  ) {
    // Options in the URL win over these.
    this.transporter = createTransport({ url, name: greetingName(publicUrl), ...TIMEOUTS });
    // The content is read only once the server has accepted the envelope.
    this.transporter.use('stream', ({ message }, done) => {
      message.processFunc((content) => content.once('end', () => this.transmitted.add(message.messageId())));
      done();
    });
  }

  async send({ id, recipient, subject, text, html }: OutgoingMail, signal: AbortSignal): Promise<void> {
    const domain = /@([\w.-]+)/.exec(this.from)?.[1];
    // The id stays the same over retries, so that a receiver can drop a second copy.
    const messageId = `<${id}@${domain}>`;
    const to = { name: '', address: recipient };
    try {
      await this.transporter.sendMail({ from: this.from, to, subject, text, html, messageId, signal });
    } catch (thrown) {
      const error = thrown as SmtpError;
      const from = /[^<\s]+@[^>\s]+(?=>?$)/.exec(this.from)![0];
      const kind = failureKindOf(error, {
        from,
        to: recipient,
        isTransmitted: this.transmitted.has(messageId),
      });
      const cause = error.command ? `${error.command}: ${error.message}` : error.message;
      throw new SendFailure(kind, redactReply(cause, this.url, recipient));
    } finally {
      this.transmitted.delete(messageId);
    }
  }

  /** Ends the connections that `?pool=true` keeps open. */
  close(): void {
    this.transporter.close();
  }
}

/** A domain, or an address literal (RFC 5321, 4.1.3). */
function greetingName(publicUrl: string): string {
  const { hostname } = new URL(publicUrl);
  if (isIPv4(hostname)) return `[${hostname}]`;
  if (hostname.startsWith('[')) return hostname.replace('[', '[IPv6:');
  return hostname.replace(/\.$/, '');
}
