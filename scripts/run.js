import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/**
 * Runs a command to its end, passing signals on to it. After a signal this process ends too.
 * With `capture`, all that the command prints goes to standard error and is also returned.
 */
export async function run(command, args, { capture = false } = {}) {
  const child = spawn(command, args, { stdio: capture ? ['ignore', 'pipe', 'pipe'] : 'inherit' });
  let output = '';
  for (const stream of capture ? [child.stdout, child.stderr] : []) {
    stream.on('data', (chunk) => (output += chunk)).pipe(process.stderr);
  }

  let received;
  const forward = (signal) => child.kill((received = signal));
  for (const signal of SIGNALS) process.on(signal, forward);
  const [code, fatalSignal] = await once(child, 'close');
  for (const signal of SIGNALS) process.off(signal, forward);

  if (received) process.exit(128 + constants.signals[received]);
  return { status: code ?? 128 + constants.signals[fatalSignal], output };
}
