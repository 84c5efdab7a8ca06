import { BadRequestException, PayloadTooLargeException } from '@nestjs/common';
import type { IncomingMessage } from 'node:http';
import type { HttpRequest } from './exchange.js';

// The `type` of an error of Express's parsers, or the `code` of one of Fastify's.
const BODY_FAILURE = /^(entity\.|charset\.|encoding\.|parameters\.|FST_ERR_CTP_)/;

const failures = new WeakMap<HttpRequest, Error>();

/** If the server has refused the request's body, keeps that for `readBody` to throw. Returns whether it has. */
export function deferBodyFailure(request: HttpRequest, error: unknown): boolean {
  const { type, code, statusCode } = Object(error) as { type?: string; code?: string; statusCode?: number };
  if (!BODY_FAILURE.test(type ?? code ?? '')) return false;
  failures.set(request, statusCode === 413 ? new PayloadTooLargeException() : new BadRequestException());
  return true;
}

/** The body of a request to one of `Routes.unparsed`. */
export async function readBody(request: HttpRequest, maxBytes: number): Promise<string> {
  const failure = failures.get(request);
  if (failure) throw failure;
  const stream =
    'raw' in request ? (request.raw as IncomingMessage) : (request as unknown as IncomingMessage);
  if (stream.readableEnded) {
    const text = textOfParsed(request);
    if (Buffer.byteLength(text) > maxBytes) throw new PayloadTooLargeException();
    return text;
  }

  const chunks: Buffer[] = [];
  let bytes = 0;
  // Destroying the stream would close the connection before the refusal is sent.
  for await (const chunk of stream.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    if (bytes > maxBytes) break;
    chunks.push(chunk);
  }
  if (bytes <= maxBytes) return Buffer.concat(chunks).toString();
  // The rest is thrown away. Left unread, it would stall the connection's next request.
  stream.resume();
  throw new PayloadTooLargeException();
}

/** On Express, the application's parsers come before every route. */
function textOfParsed({ body, headers }: HttpRequest): string {
  if (body === undefined) return '';
  if (typeof body === 'string' || Buffer.isBuffer(body)) return body.toString();
  const isForm = headers['content-type']?.toLowerCase().startsWith('application/x-www-form-urlencoded');
  return isForm ? new URLSearchParams(body as Record<string, string>).toString() : JSON.stringify(body);
}
