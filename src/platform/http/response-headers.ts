import type { FastifyInstance } from 'fastify';
import type { Settings } from '../config/settings.js';

/** The strictest values, on every response. A route that serves a page or an asset loosens what it needs. */
export function setDefaultHeaders(server: FastifyInstance, { isProduction }: Settings): void {
  const headers = {
    'cache-control': 'no-store',
    'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
    'referrer-policy': 'no-referrer',
    'x-content-type-options': 'nosniff',
    'x-frame-options': 'DENY',
    ...(isProduction && { 'strict-transport-security': 'max-age=31536000' }),
  };
  server.addHook('onRequest', (request, reply, done) => {
    reply.headers(headers).header('x-request-id', request.id);
    done();
  });
}
