import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '../telemetry/log.js';
import type { MailDrops } from './mail-drops.js';
import type { MailLeases } from './mail-leases.js';
import { type MailTransport, type OutgoingMail, SendFailure } from './mail-transport.js';
import { SendPace } from './send-pace.js';

const STOP_GRACE_MS = 3000;
const RECORD_AGAIN_MS = 500;

/** A mail's wait doubles with each failure, from the first of these to the longest. */
const RETRY_WAITS_MS = {
  outage: { first: 1000, longest: 30_000 },
  refusal: { first: 1000, longest: 3_600_000 },
  // Each try may deliver another copy.
  unacknowledged: { first: 60_000, longest: 3_600_000 },
};

/** Sends queued mail, several at once, and records what became of each. */
export class MailSender {
  private readonly pace = new SendPace();
  private readonly graceOver = new AbortController();

  constructor(
    private readonly transport: MailTransport,
    private readonly leases: MailLeases,
    private readonly drops: MailDrops,
    private readonly log: Log,
  ) {
    // Every send in flight listens.
    setMaxListeners(Infinity, this.graceOver.signal);
  }

  /** Starts what is due. Slow sends go on after this has resolved. */
  async sendDue(stopping: AbortSignal): Promise<void> {
    while (!stopping.aborted) {
      const choice = this.pace.choice();
      const mail = choice && (await this.leases.claim(choice));
      if (mail) this.pace.track(mail.recipient, this.send(mail));
      else if (this.pace.hasBusySlot) await this.pace.slotFreed();
      else return;
    }
  }

  /** Gives the sends in flight a moment to end, and hands the rest back to the queue. */
  async finish(): Promise<void> {
    const grace = setTimeout(() => this.graceOver.abort(), STOP_GRACE_MS);
    await this.pace.allEnded();
    clearTimeout(grace);
    this.transport.close?.();
  }

  /** Never rejects. */
  private async send(mail: OutgoingMail): Promise<void> {
    const { signal } = this.graceOver;
    try {
      await this.transport.send(mail, signal);
    } catch (error) {
      if (signal.aborted) return this.record(mail, () => this.leases.handBack(mail.id, mail.attempts, 0));
      const failure = error instanceof SendFailure ? error : new SendFailure('outage', String(error));
      return this.handleFailure(mail, failure);
    }
    this.pace.note('sent');
    await this.record(mail, () => this.leases.remove(mail.id));
  }

  private handleFailure(mail: OutgoingMail, { kind, message: cause }: SendFailure): Promise<void> {
    this.pace.note(kind);
    const attempts = mail.attempts + 1;
    const details = { mail: mail.id, attempts, cause };
    if (kind === 'recipient') {
      this.drops.report(kind, details);
      return this.record(mail, () => this.leases.remove(mail.id));
    }
    // The 1st, 2nd, 4th, 8th failure and so on, to keep a long outage from flooding the log.
    if (Number.isInteger(Math.log2(attempts)))
      this.log.warn({ ...details, kind }, 'A mail was not sent, and will be tried again');
    const { first, longest } = RETRY_WAITS_MS[kind];
    const waitMs = Math.min(first * 2 ** mail.attempts, longest);
    return this.record(mail, () => this.leases.handBack(mail.id, attempts, waitMs));
  }

  /** Keeps trying while the database is away, because a mail left in the queue would be sent again. */
  private async record({ id }: OutgoingMail, write: () => Promise<void>): Promise<void> {
    for (let tries = 1; ; tries++) {
      try {
        return await write();
      } catch (error) {
        const details = { mail: id, error };
        if (this.graceOver.signal.aborted)
          return this.log.warn(details, 'The outcome of a send was not recorded; the mail may go out twice');
        if (tries === 1) this.log.warn(details, 'The outcome of a send cannot be recorded yet');
        await sleep(RECORD_AGAIN_MS);
      }
    }
  }
}
