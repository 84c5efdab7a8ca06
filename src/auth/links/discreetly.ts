import { setTimeout as sleep } from 'node:timers/promises';

// Far longer than queueing a mail takes.
const ANSWER_AFTER_MS = 250;

/** Answers after a fixed time, so that how long it took does not tell whether an address has an account. */
export async function discreetly(work: () => Promise<unknown>): Promise<void> {
  await Promise.all([sleep(ANSWER_AFTER_MS), work()]);
}
