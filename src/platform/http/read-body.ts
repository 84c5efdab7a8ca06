import { PayloadTooLargeException } from '@nestjs/common';
import type { IncomingMessage } from 'node:http';
import type { HttpRequest } from './exchange.js';

/** The body of a request to one of `Routes.unparsed`. */
export async function readBody(request: HttpRequest, maxBytes: number): Promise<string> {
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
    if (bytes > maxBytes) throw new PayloadTooLargeException();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

/** On Express, the application's parsers come before every route. */
function textOfParsed({ body, headers }: HttpRequest): string {
  if (body === undefined) return '';
  if (typeof body === 'string' || Buffer.isBuffer(body)) return body.toString();
  const isForm = headers['content-type']?.toLowerCase().startsWith('application/x-www-form-urlencoded');
  return isForm ? new URLSearchParams(body as Record<string, string>).toString() : JSON.stringify(body);
}
