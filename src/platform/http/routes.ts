import { Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance, RouteHandlerMethod } from 'fastify';
import { Settings } from '../config/settings.js';
import { Runtime } from '../runtime/runtime.js';
import { Log } from '../telemetry/log.js';
import { type HttpReply, type HttpRequest, nodeResponse } from './exchange.js';
import { deferBodyFailure } from './read-body.js';
import { requestIdOf } from './request-id.js';
import { logRequest } from './request-log.js';
import { setDefaultHeaders } from './response-headers.js';

type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
type Handler = (request: HttpRequest, reply: HttpReply) => void | Promise<void>;

/**
 * Airside's routes, on Fastify or Express. They are no controllers, so an application's global prefix, guards
 * and interceptors leave them alone. Add them in `onModuleInit`, which comes after the application's own.
 */
@Injectable()
export class Routes {
  constructor(
    private readonly http: HttpAdapterHost,
    private readonly runtime: Runtime,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  /** An application's own route at the same path wins. On Express, coming later is enough for that. */
  get(path: string, handler: Handler): void {
    const fastify = this.fastify;
    const handle = this.prepared(path, handler);
    if (!fastify) this.http.httpAdapter?.get(path, handle);
    else if (!fastify.hasRoute({ method: 'GET', url: path })) fastify.get(path, handle);
  }

  /** A route that takes a JSON body as well. */
  getAndPost(path: string, handler: Handler): void {
    const fastify = this.fastify;
    const handle = this.prepared(path, handler);
    if (fastify) {
      const bodyLimit = this.settings.MAX_BODY_BYTES;
      fastify.route({ method: ['GET', 'POST'], url: path, bodyLimit, handler: handle });
    } else {
      this.http.httpAdapter.get(path, handle);
      this.http.httpAdapter.post(path, handle);
    }
  }

  /** A route that takes a body of any type. Its handler reads that with `readBody`, if it wants it. */
  unparsed(methods: Method[], path: string, handler: Handler): void {
    const handle = this.prepared(path, handler);
    if (!this.fastify) {
      for (const method of methods)
        this.http.httpAdapter?.[method.toLowerCase() as Lowercase<Method>](path, handle);
      return;
    }
    this.withoutParsers((plugin) => addWhereFree(plugin, methods, path, handle));
  }

  /** Like `unparsed`, for every method and every path under a prefix. Its handler answers for a bad body too. */
  subtree(prefix: string, handler: Handler): void {
    const handle = this.prepared(`${prefix}/*`, handler);
    if (!this.fastify) {
      const express = this.http.httpAdapter;
      express?.use(
        prefix,
        (error: unknown, request: HttpRequest, _reply: HttpReply, next: (error?: unknown) => void) =>
          next(deferBodyFailure(request, error) ? undefined : error),
      );
      // A wildcard would be decoded, and Express would answer for one that cannot be.
      express
        ?.getInstance<{ all(path: RegExp, handle: unknown): void }>()
        .all(new RegExp(`^${prefix}(?:/|$)`), handle);
      return;
    }
    this.withoutParsers((plugin) => {
      plugin.setErrorHandler((error, request, reply) => {
        if (!deferBodyFailure(request, error)) throw error;
        return handle(request, reply);
      });
      for (const path of [prefix, `${prefix}/*`]) addWhereFree(plugin, plugin.supportedMethods, path, handle);
    });
  }

  /** A plugin's parsers are its own, so the application's stay as they are. */
  private withoutParsers(addRoutes: (plugin: FastifyInstance) => void): void {
    void this.fastify!.register((plugin, _options, done) => {
      plugin.removeAllContentTypeParsers();
      plugin.addContentTypeParser('*', (_request, _body, skip) => skip(null));
      addRoutes(plugin);
      done();
    });
  }

  private get fastify(): FastifyInstance | undefined {
    const adapter = this.http.httpAdapter;
    return adapter?.getType() === 'fastify' ? adapter.getInstance<FastifyInstance>() : undefined;
  }

  private prepared(
    route: string,
    handler: Handler,
  ): (request: HttpRequest, reply: HttpReply) => Promise<HttpReply> {
    // Airside's own server does this for every route.
    const isGuest = this.runtime.role === 'module';
    return async (request, reply) => {
      if (isGuest) this.begin(route, request, reply);
      await handler(request, reply);
      // Tells Fastify that the handler does the sending.
      return reply;
    };
  }

  private begin(route: string, request: HttpRequest, reply: HttpReply): void {
    const startedAt = performance.now();
    request.id ??= requestIdOf(request);
    setDefaultHeaders(request, reply, this.settings);
    nodeResponse(reply).once('finish', () => {
      const ms = performance.now() - startedAt;
      logRequest(this.log, this.settings, { request, route, status: reply.statusCode, ms });
    });
  }
}

/** An application's own route wins, as on Express. Fastify would refuse to start with both. */
function addWhereFree(
  fastify: FastifyInstance,
  methods: string[],
  url: string,
  handler: RouteHandlerMethod,
): void {
  for (const method of methods) {
    if (!fastify.hasRoute({ method, url })) fastify.route({ method, url, exposeHeadRoute: false, handler });
  }
}
