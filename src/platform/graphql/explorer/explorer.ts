/** GraphiQL, served from this package alone so that it works offline. */
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Settings } from '../../config/settings.js';
import { type HttpReply, sendFile } from '../../http/exchange.js';
import { Routes } from '../../http/routes.js';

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

/** Serves the page's scripts and styles under /explorer/, except in production. */
@Injectable()
export class Explorer implements OnModuleInit {
  constructor(
    private readonly routes: Routes,
    private readonly settings: Settings,
  ) {}

  onModuleInit(): void {
    if (this.settings.isProduction) return;
    for (const asset of ASSETS) {
      const type = asset.endsWith('.css') ? 'text/css' : 'text/javascript';
      this.routes.get(`/explorer/${asset}`, (_request, reply) => sendFile(reply, type, fileNamed(asset)));
    }
  }
}

/** Answers with the page, which sends its operations to the path that it was loaded from. */
export function sendExplorer(reply: HttpReply): Promise<void> {
  reply.header('content-security-policy', CONTENT_SECURITY_POLICY);
  return sendFile(reply, 'text/html', fileNamed('index.html'));
}

function fileNamed(name: string): URL {
  return new URL(`public/${name}`, import.meta.url);
}
