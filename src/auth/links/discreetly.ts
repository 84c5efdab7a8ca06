import { setTimeout as sleep } from 'node:timers/promises';

// Far longer than queueing a mail takes.
const ANSWER_AFTER_MS = 250;

/** Answers after a fixed time, so that how long it took does not tell whether an address has an account. */
export async function discreetly<Result>(work: () => Promise<Result>): Promise<Result> {
  const [, result] = await Promise.all([sleep(ANSWER_AFTER_MS), work()]);
  return result;
}
