import { type ArgumentsHost, Catch } from '@nestjs/common';
import { BaseExceptionFilter } from '@nestjs/core';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { ErrorPresenter } from './error-presenter.js';

const STATUS_BY_CODE: Record<string, number> = {
  BAD_USER_INPUT: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  RATE_LIMITED: 429,
  SERVICE_UNAVAILABLE: 503,
};

/** Keeps Nest from logging resolvers' expected failures, and gives plain HTTP routes the same errors. */
@Catch()
export class ErrorFilter extends BaseExceptionFilter {
  constructor(private readonly presenter: ErrorPresenter) {
    super();
  }

  override catch(error: unknown, host: ArgumentsHost): void {
    if (host.getType() !== 'http') throw error;
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    const status = clientErrorStatus(error);
    if (status) {
      reply
        .status(status)
        .send({ errors: [{ message: (error as Error).message, extensions: { code: 'BAD_REQUEST' } }] });
      return;
    }
    const presented = this.presenter.present(error, host.switchToHttp().getRequest<FastifyRequest>());
    if (presented.extensions?.retryAfter) reply.header('retry-after', presented.extensions.retryAfter);
    reply.status(STATUS_BY_CODE[String(presented.extensions?.code)] ?? 500).send({ errors: [presented] });
  }
}

/** Fastify's errors carry `statusCode`, Nest's `status`. */
function clientErrorStatus(error: unknown): number | undefined {
  const { status, statusCode = status } = Object(error) as { status?: number; statusCode?: number };
  return statusCode && statusCode >= 400 && statusCode < 500 ? statusCode : undefined;
}
