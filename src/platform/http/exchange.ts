import type { FastifyReply, FastifyRequest } from 'fastify';
import { readFile } from 'node:fs/promises';
import type { ServerResponse } from 'node:http';
import { pipeline, Readable } from 'node:stream';

/** What Fastify's request and Express's have in common, once `id` is set. */
export interface HttpRequest extends Pick<
  FastifyRequest,
  'id' | 'method' | 'url' | 'headers' | 'body' | 'ip' | 'socket'
> {
  /** The label of the request's GraphQL operation; of the last one in a batch. */
  operation?: string;
}

/** What Fastify's reply and Express's response have in common. */
export interface HttpReply {
  readonly statusCode: number;
  status(code: number): HttpReply;
  header(name: string, value: string | string[]): HttpReply;
  getHeader(name: string): unknown;
  removeHeader(name: string): unknown;
  send(body: unknown): unknown;
}

export function queryOf({ url }: HttpRequest): URLSearchParams {
  const start = url.indexOf('?');
  return new URLSearchParams(start < 0 ? '' : url.slice(start));
}

export function nodeResponse(reply: HttpReply): ServerResponse {
  return isFastify(reply) ? reply.raw : (reply as unknown as ServerResponse);
}

export function cookiesSetBy(reply: HttpReply): string[] {
  return [reply.getHeader('set-cookie') ?? []].flat().map(String);
}

/** Fastify's `header` would add to the cookies that are set, and Express's replace them. */
export function replaceCookies(reply: HttpReply, cookies: string[]): void {
  reply.removeHeader('set-cookie');
  reply.header('set-cookie', cookies);
}

/** Sends a body as it is: Express's own `send` would hash it for an ETag, and takes no stream. */
export function sendBody(reply: HttpReply, body: string | Buffer | Readable): void {
  if (isFastify(reply)) {
    // Fastify would report a stream that has nowhere to go as a failure.
    if (reply.request.socket.destroyed) reply.hijack();
    else reply.send(body);
  } else if (body instanceof Readable) {
    // The only failure is a reader that has gone.
    pipeline(body, nodeResponse(reply), () => undefined);
  } else {
    nodeResponse(reply).end(body);
  }
}

export function sendText(reply: HttpReply, type: string, text: string | Buffer): void {
  sendBody(reply.header('content-type', `${type}; charset=utf-8`), text);
}

export async function sendFile(reply: HttpReply, type: string, file: URL): Promise<void> {
  sendText(reply, type, await readFile(file));
}

function isFastify(reply: object): reply is FastifyReply {
  return 'hijack' in reply;
}

/** The pattern of the route that a request has matched, such as `/notes/:id`. */
export function routeOf(request: HttpRequest): string {
  const { routeOptions, route } = request as { routeOptions?: { url: string }; route?: { path: string } };
  return routeOptions?.url ?? route!.path;
}
