import type { FastifyInstance } from 'fastify';
import type { Socket } from 'node:net';

const MAX_WAITING = 100;

/**
 * Node starts on every request that a client pipelines, though their answers can only go out in order.
 * Here each waits, unread, for the answers before it, so that one connection holds one body and one answer.
 */
export function servePipelinedInTurn(server: FastifyInstance): void {
  const waiting = new WeakMap<Socket, number>();
  server.addHook('onRequest', ({ socket }, { raw: response }, done) => {
    if (response.socket) return done();
    const ahead = waiting.get(socket) ?? 0;
    if (ahead >= MAX_WAITING) return void socket.destroy();
    waiting.set(socket, ahead + 1);
    response.once('socket', () => {
      waiting.set(socket, waiting.get(socket)! - 1);
      process.nextTick(done);
    });
  });
}
