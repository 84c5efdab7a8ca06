import { createParamDecorator } from '@nestjs/common';
import { isIP } from 'node:net';
import type { GraphqlContext } from '../graphql/context.js';

const MAX_HEADER_LENGTH = 300;

/** Where a request comes from. */
export interface Visit {
  ip: string;
  userAgent?: string;
  acceptLanguage?: string;
}

export function visitOf({ request }: Pick<GraphqlContext, 'request'>): Visit {
  return {
    // A proxy may pass on whatever text the client put in X-Forwarded-For.
    ip: isIP(request.ip) ? request.ip : (request.socket.remoteAddress ?? ''),
    userAgent: request.headers['user-agent']?.slice(0, MAX_HEADER_LENGTH),
    acceptLanguage: request.headers['accept-language'],
  };
}

export const CurrentVisit = createParamDecorator((_data: unknown, host) =>
  visitOf(host.getArgByIndex<GraphqlContext>(2)),
);
