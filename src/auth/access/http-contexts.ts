import type { ExecutionContext } from '@nestjs/common';
import type { GraphqlContext } from '../../platform/graphql/context.js';

/** A controller's route has no GraphQL context, so the guard keeps one for it here, by request. */
export const httpContexts = new WeakMap<object, GraphqlContext>();

export function contextOf(host: ExecutionContext): GraphqlContext {
  return host.getType() === 'http' ? httpContexts.get(host.getArgByIndex(0))! : host.getArgByIndex(2);
}
