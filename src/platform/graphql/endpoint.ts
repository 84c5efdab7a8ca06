import type { HTTPGraphQLRequest } from '@apollo/server';
import { Injectable } from '@nestjs/common';
import { Settings } from '../config/settings.js';
import { currentMeter } from '../database/read-meter.js';
import { AppError, tryAgainShortly } from '../errors/app-error.js';
import {
  cookiesSetBy,
  type HttpReply,
  type HttpRequest,
  nodeResponse,
  replaceCookies,
  sendText,
} from '../http/exchange.js';
import { withDeadline } from '../runtime/deadline.js';
import { nextTurn } from '../runtime/next-turn.js';
import { AnswerSender } from './answers/answer-sender.js';
import { AnswerWriter, type Chunk } from './answers/answer-writer.js';
import { resultIn } from './answers/unwritten-results.js';
import type { ApolloRoute } from './apollo/apollo-route.js';
import { contextFor } from './context.js';
import { ErrorFormatter } from './errors/error-formatter.js';
import { sendExplorer } from './explorer/explorer.js';
import { ByteBudget } from './limits/byte-budget.js';
import { DocumentLimits } from './limits/document-limits.js';
import { limitExceeded } from './limits/limit-exceeded.js';
import { ServerMemory } from './limits/server-memory.js';
import { refusalHead } from './refusal.js';
import { documentIn, memoryOfBody } from './request-body.js';

/** One HTTP request on its way through an Apollo server. */
interface Exchange {
  route: ApolloRoute;
  request: HttpRequest;
  reply: HttpReply;
  budget: ByteBudget;
}

/** Hands a request that is within the limits to Apollo, and its answer back. */
@Injectable()
export class GraphqlEndpoint {
  constructor(
    private readonly settings: Settings,
    private readonly limits: DocumentLimits,
    private readonly formatter: ErrorFormatter,
    private readonly memory: ServerMemory,
    private readonly writer: AnswerWriter,
    private readonly sender: AnswerSender,
  ) {}

  async handle(route: ApolloRoute, request: HttpRequest, reply: HttpReply): Promise<void> {
    if (route.hasExplorer && this.wantsExplorer(request)) return sendExplorer(reply);
    const httpRequest = route.requestFor(request);
    const { body } = httpRequest;
    if (Array.isArray(body) && body.length === 0) return void reply.send([]);
    try {
      this.checkLimits(httpRequest);
    } catch (error) {
      if (!(error instanceof AppError)) throw error;
      await route.reportInvalid(error);
      return this.refuse(error, request, reply);
    }

    const budget = new ByteBudget(this.settings, this.memory);
    const response = nodeResponse(reply);
    if (response.destroyed) budget.close();
    else response.once('close', () => budget.close());
    budget.countBody(memoryOfBody(body));
    const exchange = { route, request, reply, budget };
    const chunks = await currentMeter.run(budget, () =>
      Array.isArray(body)
        ? this.answerBatch(exchange, httpRequest, body)
        : this.answer(exchange, httpRequest),
    );
    this.sender.send(reply, chunks);
  }

  /** One operation after another, so that a batch needs no more at a time than a single request. */
  private async answerBatch(
    exchange: Exchange,
    httpRequest: HTTPGraphQLRequest,
    batch: unknown[],
  ): Promise<Chunk[]> {
    const { budget, request } = exchange;
    const chunks: Chunk[] = [];
    for (const body of batch) {
      chunks.push(chunks.length === 0 ? '[' : ',');
      // A mutation that could not read its payload would be carried out, and yet look refused.
      if (budget.readRefusal) chunks.push(this.writer.refusal(budget.readRefusal, request));
      else chunks.push(...(await this.answer(exchange, { ...httpRequest, body })));
      await nextTurn();
    }
    // The last operation's cache hint does not hold for the others.
    exchange.reply.header('cache-control', 'no-store');
    return [...chunks, ']'];
  }

  private answer(exchange: Exchange, httpRequest: HTTPGraphQLRequest): Promise<Chunk[]> {
    const answer = exchange.budget.track(() => this.execute(exchange, httpRequest));
    return withDeadline(answer, this.settings.REQUEST_TIMEOUT, () => tryAgainShortly('REQUEST_TIMEOUT'));
  }

  private async execute(
    { route, request, reply, budget }: Exchange,
    httpGraphQLRequest: HTTPGraphQLRequest,
  ): Promise<Chunk[]> {
    const response = await route.execute(httpGraphQLRequest, contextFor(request, reply, this.settings));
    for (const [name, value] of response.headers) {
      if (name === 'set-cookie') replaceCookies(reply, [...cookiesSetBy(reply), value]);
      else reply.header(name, value);
    }
    // A batch has the worst status of its operations.
    reply.status(Math.max(reply.statusCode, response.status ?? 200));
    const result = resultIn(response);
    if (typeof result !== 'string') return this.writer.write(result, budget, request);
    // A landing page loads scripts. Apollo's own bring a policy for them.
    reply.header('content-security-policy', "frame-ancestors 'none'");
    return [result];
  }

  private checkLimits({ method, search, body }: HTTPGraphQLRequest): void {
    if (method === 'GET') return this.limits.check(new URLSearchParams(search).get('query') ?? '');
    if (!Array.isArray(body)) return this.limits.check(documentIn(body));
    if (body.length > this.settings.MAX_BATCH) throw limitExceeded(this.settings, 'MAX_BATCH');
    for (const params of body) this.limits.check(documentIn(params));
  }

  private refuse(error: AppError, request: HttpRequest, reply: HttpReply): void {
    const { status, type } = refusalHead(request);
    const errors = this.formatter.formatRefusal(error, request);
    sendText(reply.status(status), type, JSON.stringify({ errors }));
  }

  private wantsExplorer({ method, headers }: HttpRequest): boolean {
    return (
      !this.settings.isProduction && method === 'GET' && Boolean(headers.accept?.startsWith('text/html'))
    );
  }
}
