import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { HttpReply, HttpRequest } from '../../http/exchange.js';

interface Exchange {
  request: HttpRequest;
  reply: HttpReply | typeof NO_REPLY;
  isSocket: boolean;
}

/** The first argument of a `context` function, on Express and from graphql-ws. On Fastify it is the request. */
interface FirstArgument {
  req?: HttpRequest;
  res?: HttpReply;
  connectionParams?: Record<string, unknown>;
  extra?: { request?: IncomingMessage };
}

const CREDENTIAL_PARAMS = ['authorization', 'access-token', 'client', 'uid'];
const NO_REPLY = {
  header: (): void => undefined,
  getHeader: (): void => undefined,
  removeHeader: (): void => undefined,
};

/** Finds the request and its reply in what Nest's Apollo driver passes to `context`. */
export function exchangeIn([first, second]: unknown[]): Exchange {
  const { req, res, extra, connectionParams } = first as FirstArgument;
  if (extra?.request)
    return { request: socketRequest(extra.request, connectionParams), reply: NO_REPLY, isSocket: true };
  if (req && res) return { request: req, reply: res, isSocket: false };
  return { request: first as HttpRequest, reply: second as HttpReply, isSocket: false };
}

/**
 * A new request for each operation, so that each checks the session again. A browser cannot set a
 * WebSocket's headers, so the credentials may be among its connection's parameters.
 */
function socketRequest(upgrade: IncomingMessage, params?: Record<string, unknown>): HttpRequest {
  const headers: IncomingHttpHeaders = { ...upgrade.headers };
  for (const [given, value] of Object.entries(params ?? {})) {
    const name = given.toLowerCase();
    if (CREDENTIAL_PARAMS.includes(name) && typeof value === 'string') headers[name] = value;
  }
  return Object.create(upgrade, { headers: { value: headers } }) as HttpRequest;
}
