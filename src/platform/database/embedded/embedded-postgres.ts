/**
 * A real PostgreSQL in a folder, shared by every process that uses that folder.
 *
 * One detached "keeper" process owns the server, and each user holds a connection to the keeper: its lease.
 * The kernel closes that connection however the user ends, so the keeper always knows when to stop.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { UsageError } from '../../errors/usage-error.js';
import { openFolder } from './folder.js';
import { takeLease } from './lease.js';

export interface EmbeddedPostgres {
  /** A superuser's URL of the database `airside`. */
  url: string;
  /** Resolves once PostgreSQL has stopped, or at once while another process still uses it. */
  release(): Promise<void>;
}

const REJOIN_PAUSE_MS = 1000;

/** Starts the PostgreSQL of `dataDir`, or joins it when it is already running. */
export async function useEmbeddedPostgres(dataDir: string): Promise<EmbeddedPostgres> {
  if (process.platform === 'win32') {
    throw new UsageError('The embedded PostgreSQL needs Linux, macOS or WSL. Set DATABASE_URL instead.');
  }
  const folder = openFolder(dataDir);
  let lease = await takeLease(folder);
  let released = false;
  let rejoining = Promise.resolve();

  // A lease ends early only when its keeper was killed. The next keeper takes the same port.
  function rejoinWhenLost(): void {
    void lease.ended.then(() => (rejoining = rejoin()));
  }

  async function rejoin(): Promise<void> {
    while (!released) {
      try {
        lease = await takeLease(folder);
        return rejoinWhenLost();
      } catch (error) {
        process.emitWarning(error as Error);
        await sleep(REJOIN_PAUSE_MS);
      }
    }
  }

  rejoinWhenLost();
  return {
    url: lease.url,
    async release() {
      released = true;
      await rejoining;
      await lease.end();
    },
  };
}
