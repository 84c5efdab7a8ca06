import { setFlagsFromString } from 'node:v8';

const YOUNG_GENERATION = '--max-semi-space-size';

/**
 * V8 sizes its heap by the machine's memory, and on a large one lets garbage take the server past 400 MB.
 * These two limits halve that at no measurable cost in speed. One that the operator has set is left alone.
 */
export function limitHeap(script: string): void {
  const given = [...process.execArgv, process.env.NODE_OPTIONS].join(' ').replaceAll('_', '-');
  if (!given.includes('--heap-growing-percent')) setFlagsFromString('--heap-growing-percent=30');

  // This one counts only at start-up, so Node is started again in the same process. Node 20 cannot do
  // that, and need not: 16 is its default. A supervisor's IPC channel would not survive it.
  const { execve } = process as { execve?: (file: string, args: string[], env: object) => never };
  if (!execve || given.includes(YOUNG_GENERATION) || process.send || process.platform === 'win32') return;
  const args = [...process.execArgv, `${YOUNG_GENERATION}=16`, script, ...process.argv.slice(2)];
  execve(process.execPath, [process.execPath, ...args], process.env);
}
