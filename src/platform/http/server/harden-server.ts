import type { FastifyInstance } from 'fastify';
import type { Runtime } from '../../runtime/runtime.js';
import { logRequest } from '../request-log.js';
import { setDefaultHeaders } from '../response-headers.js';
import { allowOrigins } from './cors.js';
import { drainOnClose } from './drain.js';
import { servePipelinedInTurn } from './pipelining.js';

/** What Airside does for every route of a server that it has made itself. */
export async function hardenServer(
  server: FastifyInstance,
  { settings, log }: Runtime,
  exposedHeaders: string[],
): Promise<void> {
  servePipelinedInTurn(server);
  server.addHook('onRequest', (request, reply, done) => {
    setDefaultHeaders(request, reply, settings);
    done();
  });
  server.addHook('onResponse', (request, { statusCode: status, elapsedTime: ms }, done) => {
    logRequest(log, settings, { request, route: request.routeOptions.url, status, ms });
    done();
  });
  drainOnClose(server, settings.REQUEST_TIMEOUT);
  await allowOrigins(server, settings, [...exposedHeaders, 'x-request-id']);
}
