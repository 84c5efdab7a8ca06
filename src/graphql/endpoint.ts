import { type ApolloServer, HeaderMap, type HTTPGraphQLRequest } from '@apollo/server';
import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { once } from 'node:events';
import { Settings } from '../config/settings.js';
import { currentMeter } from '../database/read-meter.js';
import { AppError, tryAgainShortly } from '../errors/app-error.js';
import { withDeadline } from '../runtime/deadline.js';
import { nextTurn } from '../runtime/next-turn.js';
import { AnswerSender } from './answers/answer-sender.js';
import { AnswerWriter, type Chunk } from './answers/answer-writer.js';
import { resultIn } from './answers/unwritten-results.js';
import type { GraphqlContext } from './context.js';
import { ErrorPresenter } from './errors/error-presenter.js';
import { sendExplorer } from './explorer/explorer.js';
import { ByteBudget } from './limits/byte-budget.js';
import { DocumentLimits } from './limits/document-limits.js';
import { limitExceeded } from './limits/limit-exceeded.js';
import { ServerMemory } from './limits/server-memory.js';
import { refusalHead } from './refusal.js';
import { documentIn, normalizedBody } from './request-body.js';

// What Apollo reads: content negotiation and CSRF prevention.
const APOLLO_HEADERS = ['accept', 'content-type', 'apollo-require-preflight', 'x-apollo-operation-name'];

/** One HTTP request on its way through an Apollo server. */
interface Exchange {
  server: ApolloServer<GraphqlContext>;
  request: FastifyRequest;
  reply: FastifyReply;
  budget: ByteBudget;
}

/** Hands a Fastify request that is within the limits to Apollo, and its answer back. */
@Injectable()
export class GraphqlEndpoint {
  constructor(
    private readonly settings: Settings,
    private readonly limits: DocumentLimits,
    private readonly presenter: ErrorPresenter,
    private readonly memory: ServerMemory,
    private readonly writer: AnswerWriter,
    private readonly sender: AnswerSender,
  ) {}

  async handle(
    server: ApolloServer<GraphqlContext>,
    request: FastifyRequest,
    reply: FastifyReply,
  ): Promise<FastifyReply> {
    if (this.wantsExplorer(request)) return sendExplorer(reply);
    const httpRequest = forApollo(request);
    const { body } = httpRequest;
    if (Array.isArray(body) && body.length === 0) return reply.send([]);
    try {
      this.checkLimits(httpRequest);
    } catch (error) {
      return this.refuse(error, request, reply);
    }

    // A pipelined request waits for the answer before it, so that one connection holds one answer.
    if (!reply.raw.socket) await once(reply.raw, 'socket');
    const budget = new ByteBudget(this.settings, this.memory);
    if (reply.raw.destroyed) budget.close();
    else reply.raw.once('close', () => budget.close());
    const exchange = { server, request, reply, budget };
    const answer = currentMeter.run(budget, () =>
      Array.isArray(body)
        ? this.answerBatch(exchange, httpRequest, body)
        : this.answer(exchange, httpRequest),
    );
    const chunks = await withDeadline(answer, this.settings.REQUEST_TIMEOUT, () =>
      tryAgainShortly('REQUEST_TIMEOUT'),
    );
    return this.sender.send(reply, chunks);
  }

  /** One operation after another, so that a batch needs no more at a time than a single request. */
  private async answerBatch(
    exchange: Exchange,
    httpRequest: HTTPGraphQLRequest,
    batch: unknown[],
  ): Promise<Chunk[]> {
    const chunks: Chunk[] = [];
    for (const body of batch) {
      chunks.push(chunks.length === 0 ? '[' : ',');
      chunks.push(...(await this.answer(exchange, { ...httpRequest, body })));
      await nextTurn();
    }
    return [...chunks, ']'];
  }

  private async answer(
    { server, request, reply, budget }: Exchange,
    httpGraphQLRequest: HTTPGraphQLRequest,
  ): Promise<Chunk[]> {
    const context = (): Promise<GraphqlContext> =>
      Promise.resolve({ request, reply, settings: this.settings });
    const response = await server.executeHTTPGraphQLRequest({ httpGraphQLRequest, context });
    for (const [name, value] of response.headers) reply.header(name, value);
    if (response.status) reply.status(response.status);
    return this.writer.write(resultIn(response), budget, request);
  }

  private checkLimits({ method, search, body }: HTTPGraphQLRequest): void {
    if (method === 'GET') return this.limits.check(new URLSearchParams(search).get('query') ?? '');
    if (!Array.isArray(body)) return this.limits.check(documentIn(body));
    if (body.length > this.settings.MAX_BATCH) throw limitExceeded(this.settings, 'MAX_BATCH');
    for (const params of body) this.limits.check(documentIn(params));
  }

  private refuse(error: unknown, request: FastifyRequest, reply: FastifyReply): FastifyReply {
    if (!(error instanceof AppError)) throw error;
    const { status, type } = refusalHead(request);
    return reply
      .status(status)
      .type(type)
      .send({ errors: [this.presenter.present(error, request)] });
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
  if (method !== 'GET') return { method, headers, search: '', body: normalizedBody(body) };
  // Another site gains nothing by forging a GET: it never mutates, and no browser adds credentials to it.
  headers.set('apollo-require-preflight', 'true');
  return { method, headers, search: new URL(url, 'http://localhost').search, body: undefined };
}
