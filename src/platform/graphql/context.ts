import type DataLoader from 'dataloader';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Settings } from '../config/settings.js';

/** One per operation: the operations of a batch share the request and the reply, and nothing else. */
export interface GraphqlContext {
  request: FastifyRequest;
  reply: FastifyReply;
  settings: Settings;
  loaders?: Map<object, DataLoader<unknown, unknown>>;
}

/** Implemented by `auth`, and called once before an operation runs. */
export abstract class ContextAuthenticator {
  /** Resolves to whether the request has a session. */
  abstract authenticate(context: GraphqlContext): Promise<boolean>;
}
