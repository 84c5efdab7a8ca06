/** GraphiQL, served from this package alone so that it works offline. */
import type { FastifyInstance, FastifyReply } from 'fastify';
import { createReadStream } from 'node:fs';

/** The build copies `vendor/` from the development dependencies. */
const ASSETS = [
  'start.js',
  'vendor/react.js',
  'vendor/react-dom.js',
  'vendor/graphiql.js',
  'vendor/graphiql.css',
];

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'", // GraphiQL's dialogs insert style elements
  'font-src data:',
  'img-src data:',
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

/** Registers the page's scripts and styles under /explorer/. */
export function serveExplorer(server: FastifyInstance): void {
  for (const asset of ASSETS) {
    const type = asset.endsWith('.css') ? 'text/css' : 'text/javascript';
    server.get(`/explorer/${asset}`, (_request, reply) => sendFile(reply, asset, type));
  }
}

/** Answers with the page, which sends its operations to the path that it was loaded from. */
export function sendExplorer(reply: FastifyReply): FastifyReply {
  return sendFile(
    reply.header('content-security-policy', CONTENT_SECURITY_POLICY),
    'index.html',
    'text/html',
  );
}

function sendFile(reply: FastifyReply, name: string, type: string): FastifyReply {
  return reply
    .type(`${type}; charset=utf-8`)
    .send(createReadStream(new URL(`public/${name}`, import.meta.url)));
}
