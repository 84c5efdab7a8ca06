import { type ApolloServer, HeaderMap } from '@apollo/server';
import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Settings } from '../config/settings.js';
import type { GraphqlContext } from './context.js';
import { sendExplorer } from './explorer/explorer.js';

// What Apollo reads: content negotiation and CSRF prevention.
const APOLLO_HEADERS = ['accept', 'content-type', 'apollo-require-preflight', 'x-apollo-operation-name'];

/** Hands a Fastify request to Apollo, and its answer back. */
@Injectable()
export class GraphqlEndpoint {
  constructor(private readonly settings: Settings) {}

  async handle(
    server: ApolloServer<GraphqlContext>,
    request: FastifyRequest,
    reply: FastifyReply,
  ): Promise<FastifyReply> {
    if (this.wantsExplorer(request)) return sendExplorer(reply);
    const headers = new HeaderMap();
    for (const name of APOLLO_HEADERS) {
      const value = request.headers[name];
      if (typeof value === 'string') headers.set(name, value);
    }
    const search = request.method === 'GET' ? new URL(request.url, 'http://localhost').search : '';
    const response = await server.executeHTTPGraphQLRequest({
      httpGraphQLRequest: { method: request.method, headers, search, body: request.body },
      context: () => Promise.resolve({ request, reply, settings: this.settings }),
    });
    for (const [name, value] of response.headers) reply.header(name, value);
    reply.header('cache-control', 'no-store').status(response.status ?? 200);
    return reply.send(response.body.kind === 'complete' ? response.body.string : undefined);
  }

  private wantsExplorer({ method, headers }: FastifyRequest): boolean {
    return (
      !this.settings.isProduction && method === 'GET' && Boolean(headers.accept?.startsWith('text/html'))
    );
  }
}
