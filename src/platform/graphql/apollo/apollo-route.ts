import type { HTTPGraphQLRequest, HTTPGraphQLResponse } from '@apollo/server';
import type { HttpRequest } from '../../http/exchange.js';
import type { GraphqlContext } from '../context.js';

/** What the endpoint needs of the Apollo server at one route. */
export interface ApolloRoute {
  /** False when the application has a landing page of its own, or wants none. */
  hasExplorer: boolean;
  requestFor(request: HttpRequest): HTTPGraphQLRequest;
  execute(request: HTTPGraphQLRequest, context: GraphqlContext): Promise<HTTPGraphQLResponse>;
  /** Tells the plugins of a request that is refused before Apollo sees it. */
  reportInvalid(error: Error): Promise<void>;
}
