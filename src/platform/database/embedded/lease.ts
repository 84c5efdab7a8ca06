import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { open, stat } from 'node:fs/promises';
import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { UsageError } from '../../errors/usage-error.js';
import type { Folder } from './folder.js';
import { connectToKeeper, type KeeperReply } from './keeper-socket.js';

/** A connection to the keeper. PostgreSQL runs for as long as one is open. */
export interface Lease {
  url: string;
  ended: Promise<void>;
  end(): Promise<void>;
}

const KEEPER = fileURLToPath(new URL('keeper.js', import.meta.url));
const ATTEMPTS = 20;

export async function takeLease(folder: Folder): Promise<Lease> {
  for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
    const lease = await askForLease((await connectToKeeper(folder)) ?? (await spawnKeeper(folder)));
    if (lease) return lease;
    // That keeper was stopping, or gave way to another. A random pause breaks the tie.
    await sleep(Math.random() * 50 * attempt);
  }
  throw new UsageError(`The embedded PostgreSQL did not start. See ${folder.log}.`);
}

async function askForLease(socket: Socket): Promise<Lease | undefined> {
  const ended = new Promise<void>((resolve) => socket.once('close', () => resolve()));
  socket.on('error', () => socket.destroy());
  socket.write('\n');
  const reply = await Promise.race([readReply(socket), ended]);
  if (!reply) return undefined;

  const end = (): Promise<void> => {
    socket.ref().end();
    return ended;
  };
  if ('error' in reply) {
    await end();
    throw new UsageError(reply.error);
  }
  socket.unref();
  return { url: reply.url, ended, end };
}

function readReply(socket: Socket): Promise<KeeperReply> {
  return new Promise((resolve) => {
    let text = '';
    socket.setEncoding('utf8').on('data', (chunk: string) => {
      text += chunk;
      if (text.endsWith('\n')) resolve(JSON.parse(text) as KeeperReply);
    });
  });
}

/** The new keeper's descriptor 3 is its first lease, so it is never without a user. */
async function spawnKeeper(folder: Folder): Promise<Socket> {
  const { uid } = await stat(folder.root);
  if (uid !== process.getuid?.()) {
    throw new UsageError(`The database in DATA_DIR belongs to the user with id ${uid}. Run as that user.`);
  }
  const log = await open(folder.log, 'a', 0o600);
  try {
    const keeper = spawn(process.execPath, [KEEPER, folder.dataDir], {
      // Out of the terminal's reach: on Ctrl-C the database has to outlast the requests in flight.
      detached: true,
      cwd: folder.root,
      env: { ...process.env, NODE_OPTIONS: '' },
      stdio: ['ignore', log.fd, log.fd, 'pipe'],
    });
    await once(keeper, 'spawn');
    keeper.unref();
    return keeper.stdio[3] as Socket;
  } finally {
    await log.close();
  }
}
