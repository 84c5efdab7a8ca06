import type DataLoader from 'dataloader';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Settings } from '../config/settings.js';
import type { HttpReply, HttpRequest } from '../http/exchange.js';

/**
 * One per operation: the operations of a batch share the request and the reply, and nothing else.
 * On Express, say `GraphqlContext<Request, Response>`.
 */
export interface GraphqlContext<Request = FastifyRequest & HttpRequest, Reply = FastifyReply> {
  request: Request;
  reply: Reply;
  /** The same two, under the names that Nest's guards and libraries read. */
  req: Request;
  res: Reply;
  settings: Settings;
  /** @deprecated Airside keeps its loaders elsewhere, and never sets this. Use `Loader`. */
  loaders?: Map<object, DataLoader<unknown, unknown>>;
}

export function contextFor(request: HttpRequest, reply: HttpReply, settings: Settings): GraphqlContext {
  return { request, reply, req: request, res: reply, settings } as GraphqlContext;
}

/** Implemented by `auth`, and called once before an operation runs. */
export abstract class ContextAuthenticator {
  /** Resolves to whether the request has a session. */
  abstract authenticate(context: GraphqlContext): Promise<boolean>;
}
