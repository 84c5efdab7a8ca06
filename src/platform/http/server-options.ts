import type { FastifyServerOptions } from 'fastify';
import { randomUUID } from 'node:crypto';
import type { Settings } from '../config/settings.js';
import { proxyCheck } from './proxies.js';

const PLAIN_ID = /^[\w.=-]{8,64}$/;

export function serverOptions({
  TRUST_PROXY,
  MAX_BODY_BYTES,
  REQUEST_TIMEOUT,
}: Settings): FastifyServerOptions {
  return {
    // A load balancer's id is kept, so that its log and ours can be joined.
    genReqId: ({ headers: { 'x-request-id': id } }) =>
      typeof id === 'string' && PLAIN_ID.test(id) ? id : randomUUID(),
    trustProxy: TRUST_PROXY !== 0 && proxyCheck(TRUST_PROXY),
    bodyLimit: MAX_BODY_BYTES,
    requestTimeout: REQUEST_TIMEOUT,
    // While draining, a request on a connection that is already open is served, not refused.
    return503OnClosing: false,
  };
}
