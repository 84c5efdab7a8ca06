import { Injectable, type OnModuleInit } from '@nestjs/common';
import { readdirSync, readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { Settings } from '../../config/settings.js';
import { Placement } from '../../runtime/placement.js';
import { sendFile, sendText } from '../exchange.js';
import { Routes } from '../routes.js';

/** Built from web/. */
const PUBLIC = new URL('public/', import.meta.url);
const ASSET_TYPES: Record<string, string> = {
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};
const FEATURES_TAG = /(?<=<meta name="airside-features" content=")[^"]*/;
const SKIPPED_TAG = /(?<=<meta name="airside-skipped" content=")[^"]*/;

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  ...['script', 'style', 'img', 'connect'].map((kind) => `${kind}-src 'self'`),
  ...['base-uri', 'form-action', 'frame-ancestors'].map((directive) => `${directive} 'none'`),
].join('; ');

/** Serves the browser client. Every page is the same static document, so fetching a mailed link uses nothing up. */
@Injectable()
export class WebClient implements OnModuleInit {
  /** Absent when the client is off. */
  private page?: string;

  constructor(
    private readonly routes: Routes,
    settings: Settings,
    placement: Placement,
  ) {
    if (settings.WEB_CLIENT === 'off' || !placement.ownsGraphql) return;
    const built = readFileSync(new URL('index.html', PUBLIC), 'utf8');
    this.page = built.replace(FEATURES_TAG, placement.features.join(' '));
  }

  onModuleInit(): void {
    if (!this.page) return;
    this.servePages('/');
    for (const name of readdirSync(new URL('assets', PUBLIC))) this.serveAsset(`assets/${name}`);
  }

  /** Names the operations that this application lacks, so that the client does not offer them. */
  setSkipped(operations: string[]): void {
    this.page = this.page?.replace(SKIPPED_TAG, operations.join(' '));
  }

  /** Each feature names its pages, so that every other path stays free for applications' own routes. */
  servePages(...paths: string[]): void {
    if (!this.page) return;
    for (const path of paths) {
      this.routes.get(path, (_request, reply) => {
        sendText(reply.header('content-security-policy', CONTENT_SECURITY_POLICY), 'text/html', this.page!);
      });
    }
  }

  private serveAsset(path: string): void {
    const type = ASSET_TYPES[extname(path)];
    if (!type) throw new Error(`The media type of ${path} is not known.`);
    this.routes.get(`/${path}`, (_request, reply) => {
      // An asset's name carries a hash of its content.
      reply.header('cache-control', 'public, max-age=31536000, immutable');
      return sendFile(reply, type, new URL(path, PUBLIC));
    });
  }
}
