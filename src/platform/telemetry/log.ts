import { destination, type Logger, pino } from 'pino';
import { prettyFactory } from 'pino-pretty';
import type { Settings } from '../config/settings.js';
import { describeError } from './describe-error.js';

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging, @typescript-eslint/no-empty-object-type -- The class is the interface's injection token. */
export interface Log extends Pick<Logger, 'debug' | 'info' | 'warn' | 'error'> {}
export abstract class Log {}

// A write for every request's line would take a twentieth of the server's time.
const IN_BATCHES = { sync: false, minLength: 4096, periodicFlush: 100 };

/** JSON lines in production, readable ones elsewhere. */
export function createLog(settings: Settings, output: NodeJS.WriteStream & { fd: number }): Log {
  const prettify = prettyFactory({ singleLine: true, ignore: 'pid,hostname' });
  const stream = settings.isProduction
    ? destination({ fd: output.fd, ...IN_BATCHES })
    : { write: (line: string) => output.write(prettify(line)) };
  return pino({ level: settings.LOG_LEVEL, serializers: { error: describeError } }, stream);
}
