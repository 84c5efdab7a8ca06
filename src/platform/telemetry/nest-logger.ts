import type { LoggerService } from '@nestjs/common';
import { UsageError } from '../errors/usage-error.js';
import type { Log } from './log.js';

// Nest's own start-up chatter is kept for the debug level.
const NEST_CONTEXTS = new Set([
  'NestFactory',
  'InstanceLoader',
  'RoutesResolver',
  'RouterExplorer',
  'NestApplication',
  'GraphQLModule',
]);

/** Sends what Nest's `Logger` is given to Airside's log. */
export function nestLogger(log: Log): LoggerService {
  const writer =
    (level: keyof Log) =>
    (message: unknown, ...params: unknown[]): void => {
      // A usage error stops the start, and is printed for the operator as it is.
      if (message instanceof UsageError) return;
      const context = contextIn(params);
      const isChatter = level === 'info' && NEST_CONTEXTS.has(context ?? '');
      const values = [message, ...(context === undefined ? params : params.slice(0, -1))];
      const text = typeof message === 'string' ? message : undefined;
      const error = values.find((value) => value instanceof Error);
      const details = values.filter((value) => value !== undefined && value !== text && value !== error);
      const line = { context, error, details: details.length > 0 ? details : undefined };
      log[isChatter ? 'debug' : level](line, '%s', text ?? (error ? 'Failure' : 'Message'));
    };
  return {
    verbose: writer('debug'),
    debug: writer('debug'),
    log: writer('info'),
    warn: writer('warn'),
    error: writer('error'),
    fatal: writer('error'),
  };
}

/** Nest passes a logger's name last, after any stack trace. */
function contextIn(params: unknown[]): string | undefined {
  const last = params.at(-1);
  return typeof last === 'string' && !last.includes('\n') ? last : undefined;
}
