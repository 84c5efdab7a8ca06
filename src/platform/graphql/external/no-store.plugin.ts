import type { ApolloServerPlugin, GraphQLRequestListener } from '@apollo/server';
import type { GraphqlContext } from '../context.js';

const LISTENER: GraphQLRequestListener<GraphqlContext> = {
  willSendResponse({ contextValue: { reply }, response, overallCachePolicy }) {
    // A session in a cookie, or an API key, shows in the second.
    if (reply.getHeader('access-token') || reply.getHeader('cache-control') === 'no-store') {
      response.http.headers.set('cache-control', 'no-store');
      // Apollo's response cache reads the policy, not the header.
      overallCachePolicy.restrict({ scope: 'PRIVATE' });
    }
    return Promise.resolve();
  },
};

/** A cache hint would otherwise let a shared cache hand one caller's private fields and tokens to the next. */
export const KEEP_CREDENTIALS_OUT_OF_CACHES: ApolloServerPlugin<GraphqlContext> = {
  requestDidStart: () => Promise.resolve(LISTENER),
};
