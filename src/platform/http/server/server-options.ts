import type { FastifyServerOptions } from 'fastify';
import type { Settings } from '../../config/settings.js';
import { proxyCheck } from '../proxies.js';
import { requestIdOf } from '../request-id.js';

export function serverOptions({
  TRUST_PROXY,
  MAX_BODY_BYTES,
  REQUEST_TIMEOUT,
}: Settings): FastifyServerOptions {
  return {
    genReqId: requestIdOf,
    trustProxy: TRUST_PROXY !== 0 && proxyCheck(TRUST_PROXY),
    bodyLimit: MAX_BODY_BYTES,
    requestTimeout: REQUEST_TIMEOUT,
    // While draining, a request on a connection that is already open is served, not refused.
    return503OnClosing: false,
  };
}
