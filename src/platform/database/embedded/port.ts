import { randomInt } from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import type { Folder } from './folder.js';

/** Below the ports that systems lend to outgoing connections, which could take ours during a restart. */
const PORTS = { from: 20_000, to: 32_000 };

/** The folder's last port while that is free, so that URLs already handed out keep working. */
export async function choosePort(folder: Folder): Promise<number> {
  let port = Number(await readFile(folder.port, 'utf8').catch(() => ''));
  while (!port || !(await isFree(port))) port = randomInt(PORTS.from, PORTS.to);
  await writeFile(folder.port, String(port), { mode: 0o600 });
  return port;
}

function isFree(port: number): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const probe = createServer((socket) => socket.destroy());
    probe.on('error', (error: NodeJS.ErrnoException) =>
      error.code === 'EADDRINUSE' ? resolve(false) : reject(error),
    );
    probe.listen(port, '127.0.0.1', () => probe.close(() => resolve(true)));
  });
}
