import type { MailJob } from './mail-job.entity.js';

export type OutgoingMail = Pick<MailJob, 'id' | 'recipient' | 'subject' | 'text' | 'html' | 'attempts'>;

export interface MailTransport {
  /** Rejects with a `SendFailure` when it knows what went wrong. Any other error counts as an outage. */
  send(mail: OutgoingMail, signal: AbortSignal): Promise<void>;
  close?(): void;
}

/**
 * - `recipient`: the address is surely bad.
 * - `refusal`: the server works, but turned this mail down, for now or for an unclear reason.
 * - `unacknowledged`: the server got the whole mail and gave no answer, so it may have delivered it.
 * - `outage`: the server takes no mail from us.
 */
export type FailureKind = 'recipient' | 'refusal' | 'unacknowledged' | 'outage';

/** Its message is fit for the log. */
export class SendFailure extends Error {
  constructor(
    readonly kind: FailureKind,
    message: string,
  ) {
    super(message);
  }
}
