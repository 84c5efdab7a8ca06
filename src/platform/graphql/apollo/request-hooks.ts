import type { GraphQLRequestContext, GraphQLRequestListener } from '@apollo/server';
import type { ResolverDecoratorHost } from '@nestjs/graphql';
import type { GraphqlContext } from '../context.js';
import type { Plugin } from './plugin-kinds.js';

const NO_LISTENER = Promise.resolve();

/** Calls the hooks that instrumentation registers with Nest, which it may do at any time. */
export function requestHooksPlugin(host: ResolverDecoratorHost): Plugin {
  return { requestDidStart: (context) => (host.hasRequestHooks() ? callHooks(host, context) : NO_LISTENER) };
}

async function callHooks(
  host: ResolverDecoratorHost,
  { request, contextValue }: GraphQLRequestContext<GraphqlContext>,
): Promise<GraphQLRequestListener<GraphqlContext>> {
  const { query, operationName, variables } = request;
  const start = {
    query,
    operationName,
    variables,
    context: contextValue as object as Record<string, unknown>,
  };
  const state = await host.onRequestStart(start);
  return {
    willSendResponse: (end) => {
      // As in Nest's driver, the answer does not wait for it. The host logs its failure.
      void host.onRequestEnd({
        ...start,
        operationName: end.operationName ?? operationName,
        errors: end.errors,
        state,
      });
      return Promise.resolve();
    },
  };
}
