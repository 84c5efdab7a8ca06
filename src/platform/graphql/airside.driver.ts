import type { ApolloServer } from '@apollo/server';
import { ApolloDriver, type ApolloDriverConfig } from '@nestjs/apollo';
import { Inject, Injectable } from '@nestjs/common';
import { Routes } from '../http/routes.js';
import { ApolloServers } from './apollo/apollo-servers.js';
import { GraphqlEndpoint } from './endpoint.js';

/** Nest's Apollo driver, with Airside's servers and endpoint. */
@Injectable()
export class AirsideDriver extends ApolloDriver {
  @Inject() private readonly servers!: ApolloServers;
  @Inject() private readonly endpoint!: GraphqlEndpoint;
  @Inject() private readonly routes!: Routes;

  /** For `getApolloServer(app)`. */
  override get instance(): ApolloServer {
    return this.servers.main as unknown as ApolloServer;
  }

  // The base class adds plugins and error mapping that Airside replaces, at a cost on every request.
  override mergeDefaultOptions(options: ApolloDriverConfig): Promise<ApolloDriverConfig> {
    return Promise.resolve(options);
  }

  override async start({ schema }: ApolloDriverConfig): Promise<void> {
    for (const [path, route] of await this.servers.start(schema!)) {
      this.routes.getAndPost(path, (request, reply) => this.endpoint.handle(route, request, reply));
    }
  }

  // Nest calls this before the requests in flight have drained. ApolloServers stops after that.
  override async stop(): Promise<void> {}
}
