import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/** A network between a server and its database, which a test can cut, silence or lead elsewhere. */
export async function proxyTo(databaseUrl) {
  let target = new URL(databaseUrl);
  const sockets = new Set();
  let state = 'open';
  const server = createServer((client) => {
    if (state === 'cut') return client.destroy();
    const upstream = connect(Number(target.port), target.hostname);
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      sockets.add(from);
      from.on('data', (data) => state === 'open' && to.write(data));
      from.on('error', () => undefined).on('close', () => (sockets.delete(from), to.destroy()));
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const become = (next) => {
    // A connection that has lost data is of no use afterwards.
    if (next !== 'silent') for (const socket of sockets) socket.destroy();
    state = next;
  };
  const leadTo = (url) => {
    target = new URL(url);
    become('open');
  };
  onTestFinished(() => void (become('cut'), server.close()));
  return { url: Object.assign(new URL(databaseUrl), { port: server.address().port }).href, become, leadTo };
}
