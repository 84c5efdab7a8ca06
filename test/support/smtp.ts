import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import PostalMime from 'postal-mime';
import { SMTPServer } from 'smtp-server';
import { afterAll, beforeAll, expect } from 'vitest';

const refusalWith = (reply) =>
  reply && Object.assign(new Error(reply.slice(4)), { responseCode: Number(reply.slice(0, 3)) });

/** A real SMTP server on loopback. */
export class TestSmtp {
  received = [];
  /** The name that each client greeted with, and so the number of connections that got as far as MAIL FROM. */
  greetings = [];
  /** Replies to RCPT TO, such as `550 No such user`, by address, that are given once each. */
  refusals = new Map();
  /** Optional hooks. Each may return a reply that refuses, or a promise, which keeps the client waiting. */
  onSender;
  onRecipient;
  onMail;
  private server;
  private port = 0;

  get url() {
    return `smtp://127.0.0.1:${this.port}`;
  }

  /** After a stop, it comes back on the same port. */
  async start() {
    this.server = new SMTPServer({
      disabledCommands: ['AUTH', 'STARTTLS'],
      disableReverseLookup: true,
      closeTimeout: 100,
      socketTimeout: 600_000,
      onMailFrom: async (_address, { hostNameAppearsAs }, done) => {
        this.greetings.push(hostNameAppearsAs);
        done(refusalWith(await this.onSender?.()));
      },
      onRcptTo: async ({ address }, _session, done) => {
        const reply = this.refusals.get(address);
        this.refusals.delete(address);
        done(refusalWith(reply ?? (await this.onRecipient?.(address))));
      },
      onData: async (stream, { envelope }, done) => {
        const mail = await PostalMime.parse(await buffer(stream));
        const link = /^\w+:\/\/\S+/m.exec(mail.text)?.[0];
        this.received.push({
          ...mail,
          to: envelope.rcptTo[0].address,
          link,
          token: /oken=([\w-]+)/.exec(link)?.[1],
        });
        done(refusalWith(await this.onMail?.(this.received.at(-1))));
      },
    });
    // A server that is killed in the middle of a mail resets its connection.
    this.server.on('error', () => undefined);
    const listening = this.server.listen(this.port, '127.0.0.1');
    await once(listening, 'listening');
    this.port = listening.address().port;
    return this;
  }

  stop() {
    return new Promise((resolve) => this.server.close(resolve));
  }

  dropConnections() {
    for (const connection of this.server.connections) connection.close();
  }

  mailsTo(address) {
    return this.received.filter(({ to }) => to === address);
  }

  /** Waits for a mail that no earlier call has returned. */
  async next(address, subject = /./) {
    const find = () => this.mailsTo(address).find((mail) => !mail.taken && subject.test(mail.subject));
    await expect.poll(find, { message: `a mail to ${address} about ${subject}` }).toBeDefined();
    return Object.assign(find(), { taken: true });
  }

  /** Waits until a server has nothing left to send, so that what is absent can be asserted. */
  async drained(app) {
    await expect.poll(() => app.sql('select 1 from mail_jobs')).toEqual([]);
  }
}

export function useSmtp() {
  const smtp = new TestSmtp();
  beforeAll(async () => void (await smtp.start()));
  afterAll(() => smtp.stop());
  return smtp;
}
