import Negotiator from 'negotiator';
import type { HttpRequest } from '../http/exchange.js';

const GRAPHQL_RESPONSE = 'application/graphql-response+json';

/** GraphQL over HTTP: a well-formed request that cannot run is 200 in plain JSON, and 400 in the newer media type. */
export function refusalHead(request: HttpRequest): { status: number; type: string } {
  const type =
    new Negotiator(request).mediaType(['application/json', GRAPHQL_RESPONSE]) ?? 'application/json';
  return { status: type === GRAPHQL_RESPONSE ? 400 : 200, type };
}
