import { HeaderMap, type HTTPGraphQLRequest } from '@apollo/server';
import type { HttpRequest } from '../http/exchange.js';
import { normalizedBody } from './request-body.js';

// What Apollo reads: content negotiation and CSRF prevention.
const APOLLO_HEADERS = ['accept', 'content-type', 'apollo-require-preflight', 'x-apollo-operation-name'];

export function forApollo({ method, url, headers: given, body }: HttpRequest): HTTPGraphQLRequest {
  const headers = new HeaderMap();
  for (const name of APOLLO_HEADERS) {
    const value = given[name];
    if (typeof value === 'string') headers.set(name, value);
  }
  if (method !== 'GET') return { method, headers, search: '', body: normalizedBody(body) };
  // Another site gains nothing by forging a GET: it never mutates, and no browser adds credentials to it.
  headers.set('apollo-require-preflight', 'true');
  return { method, headers, search: new URL(url, 'http://localhost').search, body: undefined };
}
