/** How keepers are found, and how just one of them gets a folder. A socket, unlike a pid, cannot lie. */
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { mkdtemp, readdir, rename, rm, symlink } from 'node:fs/promises';
import { connect, type Server, type Socket } from 'node:net';
import { join } from 'node:path';
import type { Folder } from './folder.js';

/** What a keeper answers, as one line of JSON, once a process has sent it anything. */
export type KeeperReply = { url: string } | { error: string };

/** A socket's path may have 104 bytes on macOS; this leaves room for its name. */
const LONGEST_FOLDER_PATH = 80;

/** Connects to a live keeper, clearing away the sockets of dead ones. */
export async function connectToKeeper(folder: Folder, except?: string): Promise<Socket | undefined> {
  const names = (await readdir(folder.keepers)).filter((name) => name.endsWith('.sock') && name !== except);
  for (const name of names) {
    try {
      return await withShortPath(folder.keepers, async (path) => {
        const socket = connect(join(path, name));
        await once(socket, 'connect');
        return socket;
      });
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      if (!['ECONNREFUSED', 'ECONNRESET', 'ENOENT', 'ENOTSOCK'].includes(code)) throw error;
      await rm(join(folder.keepers, name), { force: true });
    }
  }
  return undefined;
}

/**
 * Announces this keeper, and only then looks for another, so two can never both miss each other.
 * Both may give way; their users then try again.
 */
export async function claimFolder(folder: Folder, server: Server): Promise<boolean> {
  const id = randomBytes(6).toString('hex');
  const name = `${id}.sock`;
  // Named only once it listens: until then it would look dead.
  await withShortPath(folder.keepers, (path) => once(server.listen(join(path, id)), 'listening'));
  await rename(join(folder.keepers, id), join(folder.keepers, name));
  process.once('exit', () => rmSync(join(folder.keepers, name), { force: true }));
  const rival = await connectToKeeper(folder, name);
  rival?.destroy();
  return rival === undefined;
}

async function withShortPath<T>(path: string, use: (shortPath: string) => Promise<T>): Promise<T> {
  if (Buffer.byteLength(path) <= LONGEST_FOLDER_PATH) return use(path);
  const parent = await mkdtemp('/tmp/airside-');
  try {
    await symlink(path, join(parent, 'link'));
    return await use(join(parent, 'link'));
  } finally {
    await rm(parent, { recursive: true });
  }
}
