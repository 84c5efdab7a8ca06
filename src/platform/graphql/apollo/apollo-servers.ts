import { ApolloServer, type ApolloServerOptionsWithSchema } from '@apollo/server';
import { InMemoryLRUCache } from '@apollo/utils.keyvaluecache';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { GraphQLSchema } from 'graphql';
import { Settings } from '../../config/settings.js';
import { Log } from '../../telemetry/log.js';
import { leaveUnwritten } from '../answers/unwritten-results.js';
import { forApollo } from '../apollo-request.js';
import type { GraphqlContext } from '../context.js';
import { ErrorFormatter } from '../errors/error-formatter.js';
import { documentStore } from '../limits/document-cache.js';
import { MAIN_ROUTE, schemasByRoute } from '../routes.js';
import { APOLLO_OPTIONS, type ApolloOptions } from './apollo-options.js';
import type { ApolloRoute } from './apollo-route.js';
import { ApplicationContext } from './application-context.js';
import { keepDefaultsFresh } from './fresh-defaults.js';
import { PluginChooser, type PluginSet } from './plugin-chooser.js';
import { studioConfig } from './studio.js';

type Server = ApolloServer<GraphqlContext>;
type SharedOptions = Omit<ApolloServerOptionsWithSchema<GraphqlContext>, 'schema'>;

const PERSISTED_QUERY_BYTES = 5_000_000;

/** One Apollo server for each route that operations are mounted at. */
@Injectable()
export class ApolloServers implements OnApplicationShutdown {
  private readonly servers: Server[] = [];

  constructor(
    @Inject(APOLLO_OPTIONS) private readonly options: ApolloOptions,
    private readonly chooser: PluginChooser,
    private readonly formatter: ErrorFormatter,
    private readonly adapterHost: HttpAdapterHost,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  get main(): Server {
    return this.servers[0]!;
  }

  async start(wholeSchema: GraphQLSchema): Promise<Map<string, ApolloRoute>> {
    const shared = this.sharedOptions();
    const pluginSet = await this.chooser.choose(wholeSchema, shared.apollo!);
    const { context } = this.options as { context?: Record<string, unknown> };
    const ownContext = context && new ApplicationContext(context, this.adapterHost.httpAdapter.getType());

    const routes = new Map<string, ApolloRoute>();
    for (const [path, schema] of mainFirst(schemasByRoute(wholeSchema))) {
      keepDefaultsFresh(schema, wholeSchema);
      // Apollo adds to the array that it is given.
      const server = new ApolloServer({ ...shared, schema, plugins: [...pluginSet.plugins] });
      await server.start();
      this.servers.push(server);
      routes.set(path, this.routeTo(server, pluginSet, ownContext));
    }
    return routes;
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all(this.servers.map((server) => server.stop()));
  }

  private sharedOptions(): SharedOptions {
    const { apollo, cache, csrfPrevention, persistedQueries, validationRules } = this.options;
    const givenCache = cache === 'bounded' ? undefined : cache;
    // By default each process has its own: a client that finds its hash unknown sends the document again.
    const queryCache = givenCache ?? new InMemoryLRUCache({ maxSize: PERSISTED_QUERY_BYTES });
    return {
      apollo: studioConfig(this.settings, apollo),
      cache: givenCache ?? new InMemoryLRUCache(),
      persistedQueries: persistedQueries === false ? false : { cache: queryCache, ...persistedQueries },
      csrfPrevention,
      validationRules,
      formatError: (formatted, error) => this.formatter.formatNoted(formatted, error),
      logger: this.log,
      stringifyResult: leaveUnwritten,
      documentStore: documentStore(),
      // OperationGate applies INTROSPECTION, which can depend on the viewer.
      introspection: true,
      hideSchemaDetailsFromClientErrors: this.settings.INTROSPECTION !== 'public',
      includeStacktraceInErrorResponses: false,
      stopOnTerminationSignals: false,
    };
  }

  private routeTo(server: Server, pluginSet: PluginSet, ownContext?: ApplicationContext): ApolloRoute {
    const checksCsrfOnGet = Boolean(this.options.csrfPrevention);
    const reading = { needsAllHeaders: pluginSet.isObserved || checksCsrfOnGet, checksCsrfOnGet };
    return {
      hasExplorer: !pluginSet.decidesLandingPage(),
      requestFor: (request) => forApollo(request, reading),
      execute: (httpGraphQLRequest, context) =>
        server.executeHTTPGraphQLRequest({
          httpGraphQLRequest,
          context: () => (ownContext ? this.join(ownContext, context) : Promise.resolve(context)),
        }),
      reportInvalid: (error) => this.reportInvalid(pluginSet, error),
    };
  }

  private async join(ownContext: ApplicationContext, context: GraphqlContext): Promise<GraphqlContext> {
    try {
      return await ownContext.joinedWith(context);
    } catch (error) {
      if (error instanceof Error) this.formatter.noteThrown(error, context.request);
      throw error;
    }
  }

  private async reportInvalid({ plugins }: PluginSet, error: Error): Promise<void> {
    try {
      await Promise.all(plugins.map(async (plugin) => plugin.invalidRequestWasReceived?.({ error })));
    } catch (failure) {
      this.log.error({ error: failure }, 'invalidRequestWasReceived failed');
    }
  }
}

/** Plugins start with the first server, and Studio is to be given the schema of /graphql. */
function mainFirst(schemas: Map<string, GraphQLSchema>): Map<string, GraphQLSchema> {
  const main = schemas.get(MAIN_ROUTE);
  return main ? new Map([[MAIN_ROUTE, main], ...schemas]) : schemas;
}
