/** The program that owns a folder's PostgreSQL: it runs the server until the last lease ends. */
import { createServer, Socket } from 'node:net';
import { openFolder } from './folder.js';
import { claimFolder, type KeeperReply } from './keeper-socket.js';
import { PostgresServer } from './postgres-server.js';

const folder = openFolder(process.argv[2]!);
const postgres = new PostgresServer(folder);
const leases = new Set<Socket>();
let stopping = false;

function admit(socket: Socket): void {
  // A rival keeper connects too, but sends nothing.
  socket.once('data', () => grantLease(socket));
  socket.on('end', () => endLease(socket));
  socket.on('error', () => endLease(socket));
}

function grantLease(socket: Socket): void {
  leases.add(socket);
  void reply.then((answer) => {
    if (!stopping && socket.writable) socket.write(`${JSON.stringify(answer)}\n`);
  });
}

function endLease(socket: Socket): void {
  leases.delete(socket);
  // The last user's socket closes with this process, which tells it that everything has stopped.
  if (leases.size === 0) void stop();
  else socket.destroy();
}

async function stop(): Promise<void> {
  stopping = true;
  await postgres.stop();
  process.exit();
}

async function start(): Promise<KeeperReply> {
  try {
    if (!(await claimFolder(folder, createServer({ allowHalfOpen: true }, admit)))) process.exit();
    return { url: await postgres.start() };
  } catch (error) {
    return { error: `The embedded PostgreSQL did not start. ${(error as Error).message}` };
  }
}

const reply = start();
const firstLease = new Socket({ fd: 3, allowHalfOpen: true });
leases.add(firstLease);
admit(firstLease);
process.on('SIGINT', () => void stop()).on('SIGTERM', () => void stop());
