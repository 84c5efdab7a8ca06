import type { ApolloServerPlugin, GraphQLRequestListener } from '@apollo/server';
import type { GraphqlContext } from '../context.js';

const LISTENER: GraphQLRequestListener<GraphqlContext> = {
  willSendResponse({ contextValue: { reply }, response }) {
    if (reply.getHeader('access-token')) response.http.headers.set('cache-control', 'no-store');
    return Promise.resolve();
  },
};

/** A cache hint would otherwise let a shared cache hand one caller's credential headers to the next. */
export const KEEP_CREDENTIALS_OUT_OF_CACHES: ApolloServerPlugin<GraphqlContext> = {
  requestDidStart: () => Promise.resolve(LISTENER),
};
