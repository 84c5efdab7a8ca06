import type { Settings } from '../config/settings.js';
import type { Log } from '../telemetry/log.js';
import type { HttpRequest } from './exchange.js';

interface Served {
  request: HttpRequest;
  route: string | undefined;
  status: number;
  ms: number;
}

/** One line a request. Never its query string, headers or body, where credentials travel. */
export function logRequest(log: Log, settings: Settings, { request, route, status, ms }: Served): void {
  const { id: requestId, method, operation } = request;
  const level = settings.isProduction && !route?.startsWith('/health') ? 'info' : 'debug';
  log[level]({ requestId, method, route, operation, status, ms: Math.round(ms) }, 'Request');
}
