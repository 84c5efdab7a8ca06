/** Anyone can post a response, and a large one takes tenths of a second to refuse. Other requests must not wait for that. */
import { Piscina } from 'piscina';
import type { Assertion } from '../flows/protocol.js';
import { ProviderFailure } from '../flows/protocol.js';
import type { Task, Verdict } from './response.worker.js';

const MAX_WAITING = 100;
const DEADLINE_MS = 20_000;

// It holds no state, and an idle thread does not keep the process alive.
const pool = new Piscina<Task, Verdict>({
  filename: new URL('response.worker.js', import.meta.url).href,
  minThreads: 0,
  maxThreads: 1,
  idleTimeout: 10 * 60_000,
});

export async function verifyInThread(task: Task): Promise<Assertion> {
  if (pool.queueSize >= MAX_WAITING) throw overloaded();
  const signal = AbortSignal.timeout(DEADLINE_MS);
  const verdict = await pool.run(task, { signal }).catch((error: unknown) => {
    throw signal.aborted ? overloaded() : error;
  });
  if ('assertion' in verdict) return verdict.assertion;
  throw new ProviderFailure(verdict.reason, verdict.message);
}

function overloaded(): ProviderFailure {
  return new ProviderFailure(
    'SSO_PROVIDER_UNAVAILABLE',
    'This server is too busy to verify the SAML response',
  );
}
