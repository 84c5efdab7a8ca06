import serveStatic from '@fastify/static';
import type { FastifyInstance } from 'fastify';
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';

// Built from web/. Listed one by one, so that every other path stays free for the API and for applications' own routes.
const PAGES = [
  '/',
  '/posts',
  '/posts/:id',
  '/write',
  '/account',
  '/sign-in',
  '/sign-up',
  '/forgot-password',
  '/reset-password',
  '/confirm',
  '/unlock',
];

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  ...['script', 'style', 'img', 'connect'].map((kind) => `${kind}-src 'self'`),
  ...['base-uri', 'form-action', 'frame-ancestors'].map((directive) => `${directive} 'none'`),
].join('; ');

/** Every page is the same static document, so fetching a mailed link uses nothing up. */
export async function serveWebClient(server: FastifyInstance): Promise<void> {
  const page = await readFile(new URL('public/index.html', import.meta.url), 'utf8');
  for (const path of PAGES) {
    server.get(path, (_request, reply) =>
      reply
        .type('text/html; charset=utf-8')
        .header('content-security-policy', CONTENT_SECURITY_POLICY)
        .send(page),
    );
  }
  // An asset's name carries a hash of its content.
  const root = fileURLToPath(new URL('public/assets', import.meta.url));
  await server.register(serveStatic, {
    root,
    prefix: '/assets/',
    wildcard: false,
    decorateReply: false,
    maxAge: '1y',
    immutable: true,
  });
}
