import type { FastifyInstance } from 'fastify';
import type { Log } from '../telemetry/log.js';

/** One line a request. Never its query string, headers or body, where credentials travel. */
export function logRequests(server: FastifyInstance, log: Log, level: 'info' | 'debug'): void {
  server.addHook(
    'onResponse',
    ({ id: requestId, method, routeOptions: { url: route }, operation }, reply, done) => {
      const line = {
        requestId,
        method,
        route,
        operation,
        status: reply.statusCode,
        ms: Math.round(reply.elapsedTime),
      };
      log[route?.startsWith('/health') ? 'debug' : level](line, 'Request');
      done();
    },
  );
}

declare module 'fastify' {
  interface FastifyRequest {
    /** The label of the request's GraphQL operation; of the last one in a batch. */
    operation?: string;
  }
}
