/** Ends what a killed keeper or postmaster left running. Processes are known by name, as pids get reused. */
import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Folder } from './folder.js';
import { listProcesses } from './process-list.js';

const POLL_MS = 50;
const PATIENCE_MS = 10_000;

/** Shown in the title of each of the server's processes. A copy of the folder gets another name. */
export function clusterName(folder: Folder): string {
  const { dev, ino } = statSync(folder.root, { bigint: true });
  return `airside-${dev}-${ino}`;
}

/** Only the folder's keeper may call this, and only while it has no server of its own. */
export async function endOrphans(name: string): Promise<void> {
  const title = new RegExp(`^postgres: ${name}: |/bin/postgres -c cluster_name=${name} `);
  for (let waited = 0; waited < 2 * PATIENCE_MS; waited += POLL_MS) {
    const orphans = listProcesses().filter(({ command }) => title.test(command));
    if (orphans.length === 0) return;
    // SIGQUIT is PostgreSQL's immediate shutdown: the next start replays the write-ahead log.
    for (const { pid } of orphans) signal(pid, waited < PATIENCE_MS ? 'SIGQUIT' : 'SIGKILL');
    await sleep(POLL_MS);
  }
  throw new Error(`The processes of an earlier server (${name}) are still running and cannot be ended.`);
}

function signal(pid: number, name: NodeJS.Signals): void {
  try {
    process.kill(pid, name);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
  }
}
