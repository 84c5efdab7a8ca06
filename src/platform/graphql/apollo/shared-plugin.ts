import {
  type GraphQLRequestContext,
  type GraphQLServerContext,
  type GraphQLServerListener,
  HeaderMap,
} from '@apollo/server';
import type { GraphqlContext } from '../context.js';
import { isOfKind, type Plugin } from './plugin-kinds.js';

type RequestContext = GraphQLRequestContext<GraphqlContext>;

/** One plugin in the servers of all routes. It hears every request, but starts and stops once, with the first server. */
export class SharedPlugin implements Plugin {
  readonly requestDidStart: Plugin['requestDidStart'];
  readonly startupDidFail: Plugin['startupDidFail'];
  readonly contextCreationDidFail: Plugin['contextCreationDidFail'];
  readonly invalidRequestWasReceived: Plugin['invalidRequestWasReceived'];
  readonly unexpectedErrorProcessingRequest: Plugin['unexpectedErrorProcessingRequest'];
  private hasStarted = false;
  private renderLandingPage: GraphQLServerListener['renderLandingPage'];

  constructor(private readonly plugin: Plugin) {
    const start = plugin.requestDidStart?.bind(plugin);
    const reportsUsage = start && isOfKind(plugin, 'usageReporting');
    this.requestDidStart = reportsUsage ? (context) => start(withoutToken(context)) : start;
    this.startupDidFail = plugin.startupDidFail?.bind(plugin);
    this.contextCreationDidFail = plugin.contextCreationDidFail?.bind(plugin);
    this.invalidRequestWasReceived = plugin.invalidRequestWasReceived?.bind(plugin);
    this.unexpectedErrorProcessingRequest = plugin.unexpectedErrorProcessingRequest?.bind(plugin);
  }

  get hasLandingPage(): boolean {
    return this.renderLandingPage !== undefined;
  }

  async serverWillStart(server: GraphQLServerContext): Promise<GraphQLServerListener | void> {
    if (this.hasStarted) return { renderLandingPage: this.renderLandingPage };
    this.hasStarted = true;
    const listener = await this.plugin.serverWillStart?.(server);
    this.renderLandingPage = listener?.renderLandingPage?.bind(listener);
    return listener;
  }
}

/** Even with `sendHeaders`, Apollo never reports `authorization` or `cookie`. It does not know graphql_devise's header. */
function withoutToken(context: RequestContext): RequestContext {
  const { request } = context;
  if (!request.http?.headers.has('access-token')) return context;
  const headers = new HeaderMap(request.http.headers);
  headers.delete('access-token');
  return { ...context, request: { ...request, http: { ...request.http, headers } } };
}
