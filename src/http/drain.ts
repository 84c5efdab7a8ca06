import type { FastifyInstance } from 'fastify';

const CHECK_EVERY_MS = 100;

/** On close, Node waits for every connection. This ends each as it falls idle, and the rest after the deadline. */
export function drainOnClose(server: FastifyInstance, deadlineMs: number): void {
  server.addHook('preClose', (done) => {
    const idle = setInterval(() => server.server.closeIdleConnections(), CHECK_EVERY_MS).unref();
    const deadline = setTimeout(() => server.server.closeAllConnections(), deadlineMs).unref();
    server.server.once('close', () => [idle, deadline].forEach(clearTimeout));
    done();
  });
}
