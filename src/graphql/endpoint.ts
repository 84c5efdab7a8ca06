import { type ApolloServer, HeaderMap, type HTTPGraphQLRequest } from '@apollo/server';
import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Settings } from '../config/settings.js';
import { AppError, tryAgainShortly } from '../errors/app-error.js';
import { withDeadline } from '../runtime/deadline.js';
import type { GraphqlContext } from './context.js';
import { ErrorPresenter } from './errors/error-presenter.js';
import { sendExplorer } from './explorer/explorer.js';
import { DocumentLimits } from './limits/document-limits.js';
import { limitExceeded } from './limits/limit-exceeded.js';
import { refusalHead } from './refusal.js';
import { documentIn, normalizedBody } from './request-body.js';

// What Apollo reads: content negotiation and CSRF prevention.
const APOLLO_HEADERS = ['accept', 'content-type', 'apollo-require-preflight', 'x-apollo-operation-name'];

/** Hands a Fastify request that is within the limits to Apollo, and its answer back. */
@Injectable()
export class GraphqlEndpoint {
  constructor(
    private readonly settings: Settings,
    private readonly limits: DocumentLimits,
    private readonly presenter: ErrorPresenter,
  ) {}

  async handle(
    server: ApolloServer<GraphqlContext>,
    request: FastifyRequest,
    reply: FastifyReply,
  ): Promise<FastifyReply> {
    if (this.wantsExplorer(request)) return sendExplorer(reply);
    const httpGraphQLRequest = forApollo(request);
    const { body } = httpGraphQLRequest;
    if (Array.isArray(body) && body.length === 0) return reply.send([]);
    try {
      this.checkLimits(httpGraphQLRequest);
      const context = (): Promise<GraphqlContext> =>
        Promise.resolve({ request, reply, settings: this.settings });
      const answer = server.executeHTTPGraphQLRequest({ httpGraphQLRequest, context });
      const response = await withDeadline(answer, this.settings.REQUEST_TIMEOUT, () =>
        tryAgainShortly('REQUEST_TIMEOUT'),
      );
      for (const [name, value] of response.headers) reply.header(name, value);
      return reply
        .status(response.status ?? 200)
        .send(response.body.kind === 'complete' ? response.body.string : undefined);
    } catch (error) {
      if (!(error instanceof AppError) || error.code !== 'BAD_USER_INPUT') throw error;
      const { status, type } = refusalHead(request);
      return reply
        .status(status)
        .type(type)
        .send({ errors: [this.presenter.present(error, request)] });
    }
  }

  private checkLimits({ method, search, body }: HTTPGraphQLRequest): void {
    if (method === 'GET') return this.limits.check(new URLSearchParams(search).get('query') ?? '');
    if (!Array.isArray(body)) return this.limits.check(documentIn(body));
    if (body.length > this.settings.MAX_BATCH) throw limitExceeded(this.settings, 'MAX_BATCH');
    for (const params of body) this.limits.check(documentIn(params));
  }

  private wantsExplorer({ method, headers }: FastifyRequest): boolean {
    return (
      !this.settings.isProduction && method === 'GET' && Boolean(headers.accept?.startsWith('text/html'))
    );
  }
}

function forApollo({ method, url, headers: given, body }: FastifyRequest): HTTPGraphQLRequest {
  const headers = new HeaderMap();
  for (const name of APOLLO_HEADERS) {
    const value = given[name];
    if (typeof value === 'string') headers.set(name, value);
  }
  const search = method === 'GET' ? new URL(url, 'http://localhost').search : '';
  return { method, headers, search, body: normalizedBody(body) };
}
