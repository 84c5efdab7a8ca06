import type { FastifyInstance } from 'fastify';

const CHECK_EVERY_MS = 100;
const READINESS_ROUTE = '/health/ready';

/** On close, Node waits for every connection. This ends each as it falls idle, and the rest after the deadline. */
export function drainOnClose(server: FastifyInstance, deadlineMs: number): void {
  let isDraining = false;
  server.addHook('preClose', (done) => {
    isDraining = true;
    const idle = setInterval(() => server.server.closeIdleConnections(), CHECK_EVERY_MS).unref();
    const deadline = setTimeout(() => server.server.closeAllConnections(), deadlineMs).unref();
    server.server.once('close', () => [idle, deadline].forEach(clearTimeout));
    done();
  });
  // A load balancer can still ask over a connection that it opened earlier.
  server.addHook('onRequest', (request, reply, done) => {
    if (isDraining && request.routeOptions.url === READINESS_ROUTE)
      void reply.code(503).send({ status: 'stopping' });
    else done();
  });
}
