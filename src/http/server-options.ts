import type { FastifyServerOptions } from 'fastify';
import { randomUUID } from 'node:crypto';
import type { Settings } from '../config/settings.js';

export function serverOptions({ TRUST_PROXY }: Settings): FastifyServerOptions {
  return {
    genReqId: () => randomUUID(),
    trustProxy:
      typeof TRUST_PROXY === 'number'
        ? TRUST_PROXY > 0 && ((_address, hop) => hop < TRUST_PROXY)
        : TRUST_PROXY,
  };
}
