import { type ArgumentsHost, Catch, HttpException } from '@nestjs/common';
import { BaseExceptionFilter } from '@nestjs/core';
import { AppError, statusOf } from '../../errors/app-error.js';
import type { HttpReply, HttpRequest } from '../../http/exchange.js';
import { Runtime } from '../../runtime/runtime.js';
import { ErrorPresenter } from './error-presenter.js';
import { codeOf, problemsOf } from './http-exceptions.js';

/** Gives plain HTTP routes the errors that operations have, and keeps Nest from logging resolvers' failures. */
@Catch()
export class ErrorFilter extends BaseExceptionFilter {
  constructor(
    private readonly presenter: ErrorPresenter,
    private readonly runtime: Runtime,
  ) {
    super();
  }

  override catch(error: unknown, host: ArgumentsHost): void {
    if (host.getType() !== 'http') throw error;
    // On an application's own server, its routes keep Nest's format.
    if (this.runtime.role === 'module' && !(error instanceof AppError)) return super.catch(error, host);

    const reply = host.switchToHttp().getResponse<HttpReply>();
    const status = clientErrorStatus(error);
    if (status && !saysMoreThanBadRequest(error)) {
      const { message } = error as Error;
      reply.status(status).send({ errors: [{ message, extensions: { code: 'BAD_REQUEST' } }] });
      return;
    }
    const presented = this.presenter.present(error, host.switchToHttp().getRequest<HttpRequest>());
    const { code, retryAfter } = presented.extensions as { code: string; retryAfter?: number };
    if (retryAfter) reply.header('retry-after', String(retryAfter));
    reply
      .status(error instanceof AppError ? error.getStatus() : (status ?? statusOf(code)))
      .send({ errors: [presented] });
  }
}

/** In an application's own GraphQL, only Airside's errors are Airside's to word. */
@Catch(AppError)
export class AppErrorFilter extends ErrorFilter {}

function saysMoreThanBadRequest(error: unknown): boolean {
  if (!(error instanceof HttpException)) return false;
  return codeOf(error) !== 'BAD_USER_INPUT' || problemsOf(error) !== undefined;
}

/** Fastify's errors carry `statusCode`, Nest's `status`. */
function clientErrorStatus(error: unknown): number | undefined {
  if (error instanceof AppError) return undefined;
  const { status, statusCode = status } = Object(error) as { status?: number; statusCode?: number };
  return statusCode && statusCode >= 400 && statusCode < 500 ? statusCode : undefined;
}
