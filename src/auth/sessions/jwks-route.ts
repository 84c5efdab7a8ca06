import { Injectable, type OnModuleInit } from '@nestjs/common';
import { sendText } from '../../platform/http/exchange.js';
import { Routes } from '../../platform/http/routes.js';
import { TokenKeys } from './token-keys.js';

// Short, because a new key must wait this long before it signs, and a withdrawn one is trusted this long.
const CACHE_CONTROL = 'public, max-age=300';

/** The public keys, for other services that check tokens. Without any, there is nothing there. */
@Injectable()
export class JwksRoute implements OnModuleInit {
  constructor(
    private readonly routes: Routes,
    private readonly keys: TokenKeys,
  ) {}

  onModuleInit(): void {
    const { published } = this.keys;
    if (published.length === 0) return;
    const body = JSON.stringify({ keys: published });
    this.routes.get('/.well-known/jwks.json', (_request, reply) => {
      sendText(reply.header('cache-control', CACHE_CONTROL), 'application/json', body);
    });
  }
}
