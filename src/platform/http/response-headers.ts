import type { Settings } from '../config/settings.js';
import type { HttpReply, HttpRequest } from './exchange.js';

/** The strictest values. A route that serves a page or an asset loosens what it needs. */
export function setDefaultHeaders(request: HttpRequest, reply: HttpReply, settings: Settings): void {
  reply
    .header('cache-control', 'no-store')
    .header('content-security-policy', "default-src 'none'; frame-ancestors 'none'")
    .header('referrer-policy', 'no-referrer')
    .header('x-content-type-options', 'nosniff')
    .header('x-frame-options', 'DENY')
    .header('x-request-id', request.id);
  if (settings.isProduction) reply.header('strict-transport-security', 'max-age=31536000');
}
