import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import PostalMime from 'postal-mime';
import { SMTPServer } from 'smtp-server';
import { afterAll, beforeAll, expect } from 'vitest';

/** A real SMTP server on loopback. */
export class TestSmtp {
  received = [];
  /** Replies to RCPT TO, by address, that are given once each. */
  refusals = new Map();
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
      onRcptTo: ({ address }, _session, done) => {
        const responseCode = this.refusals.get(address);
        this.refusals.delete(address);
        done(responseCode && Object.assign(new Error('Not now'), { responseCode }));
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
        done();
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
