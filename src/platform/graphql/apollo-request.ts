import { HeaderMap, type HTTPGraphQLRequest } from '@apollo/server';
import type { HttpRequest } from '../http/exchange.js';
import { normalizedBody } from './request-body.js';

// What Apollo itself reads: content negotiation and CSRF prevention.
const APOLLO_HEADERS = ['accept', 'content-type', 'apollo-require-preflight', 'x-apollo-operation-name'];

interface Reading {
  needsAllHeaders: boolean;
  checksCsrfOnGet: boolean;
}

export function forApollo(
  request: HttpRequest,
  { needsAllHeaders, checksCsrfOnGet }: Reading,
): HTTPGraphQLRequest {
  const { method, url, body } = request;
  const headers = headersOf(request, needsAllHeaders ? Object.keys(request.headers) : APOLLO_HEADERS);
  if (method !== 'GET')
    return { method, headers, search: needsAllHeaders ? searchOf(url) : '', body: normalizedBody(body) };
  // Another site gains nothing by forging a GET: it never mutates, and a session's cookie does not count in it.
  if (!checksCsrfOnGet) headers.set('apollo-require-preflight', 'true');
  return { method, headers, search: searchOf(url), body: undefined };
}

function headersOf(request: HttpRequest, names: string[]): HeaderMap {
  const headers = new HeaderMap();
  for (const name of names) {
    const value = request.headers[name];
    if (value !== undefined) headers.set(name, Array.isArray(value) ? value.join(', ') : value);
  }
  return headers;
}

function searchOf(url: string): string {
  return new URL(url, 'http://localhost').search;
}
