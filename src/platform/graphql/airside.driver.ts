import { ApolloServer, type ApolloServerOptionsWithStaticSchema } from '@apollo/server';
import { ApolloDriver, type ApolloDriverConfig } from '@nestjs/apollo';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Routes } from '../http/routes.js';
import type { GraphqlContext } from './context.js';
import { GraphqlEndpoint } from './endpoint.js';
import { schemasByRoute } from './routes.js';

/** Nest's Apollo driver, with one Apollo server for each route that operations are mounted at. */
@Injectable()
export class AirsideDriver extends ApolloDriver implements OnApplicationShutdown {
  @Inject() private readonly endpoint!: GraphqlEndpoint;
  @Inject() private readonly routes!: Routes;
  private readonly servers: ApolloServer<GraphqlContext>[] = [];

  // The base class adds plugins and error mapping that ExecutionPlugin replaces, at a cost on every request.
  override mergeDefaultOptions(options: ApolloDriverConfig): Promise<ApolloDriverConfig> {
    return Promise.resolve({ fieldResolverEnhancers: [], ...options });
  }

  override async registerServer(options: ApolloDriverConfig): Promise<void> {
    for (const [route, schema] of schemasByRoute(options.schema!)) {
      const server = new ApolloServer({
        ...options,
        schema,
      } as ApolloServerOptionsWithStaticSchema<GraphqlContext>);
      await server.start();
      this.servers.push(server);
      this.routes.getAndPost(route, (request, reply) => this.endpoint.handle(server, request, reply));
    }
  }

  // Nest calls this before the requests in flight have drained.
  override async stop(): Promise<void> {}

  async onApplicationShutdown(): Promise<void> {
    await Promise.all(this.servers.map((server) => server.stop()));
  }
}
