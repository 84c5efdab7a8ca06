import cors from '@fastify/cors';
import type { FastifyInstance } from 'fastify';
import type { Settings } from '../../config/settings.js';

const APOLLO_ORIGINS = ['https://studio.apollographql.com', 'https://sandbox.embed.apollographql.com'];

export async function allowOrigins(
  server: FastifyInstance,
  settings: Settings,
  exposedHeaders: string[],
): Promise<void> {
  const origins = [...settings.CORS_ORIGINS, ...(settings.isProduction ? [] : APOLLO_ORIGINS)];
  if (origins.length === 0) return;
  server.addHook('onRequest', ({ method, headers }, reply, done) => {
    // Apollo's pages may call the API, but not with the session's cookie.
    if (settings.CORS_ORIGINS.includes(headers.origin!))
      reply.header('access-control-allow-credentials', 'true');
    // Chrome asks before a public site such as Apollo Studio may call a server on a private address.
    if (
      method === 'OPTIONS' &&
      headers['access-control-request-private-network'] &&
      origins.includes(headers.origin!)
    ) {
      reply.header('access-control-allow-private-network', 'true');
    }
    done();
  });
  await server.register(cors, { origin: origins, methods: ['GET', 'POST'], exposedHeaders, maxAge: 7200 });
}
