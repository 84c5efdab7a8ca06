import type { ApolloConfigInput } from '@apollo/server';
import { ApolloServerPluginCacheControl } from '@apollo/server/plugin/cacheControl';
import { Inject, Injectable } from '@nestjs/common';
import { ResolverDecoratorHost } from '@nestjs/graphql';
import type { GraphQLSchema } from 'graphql';
import { Settings } from '../../config/settings.js';
import { Log } from '../../telemetry/log.js';
import { ExecutionPlugins } from '../execution/execution-plugins.js';
import { APOLLO_OPTIONS, type ApolloOptions } from './apollo-options.js';
import { ApplicationHooks, hearsRequests } from './application-hooks.js';
import { hasCacheHints } from './cache-hints.js';
import { isOfKind, NO_DEFAULT_PLUGINS, type Plugin } from './plugin-kinds.js';
import { requestHooksPlugin } from './request-hooks.js';
import { SharedPlugin } from './shared-plugin.js';
import { studioPlugins } from './studio.js';

export interface PluginSet {
  /** In the order in which Apollo is to call them. */
  plugins: Plugin[];
  /** Apollo executes every operation itself, and is given all headers. */
  isObserved: boolean;
  /** Known once a server has started. */
  decidesLandingPage(): boolean;
}

/** Chooses the plugins that the servers of all routes share, and with them the fast path or Apollo's own. */
@Injectable()
export class PluginChooser {
  constructor(
    @Inject(APOLLO_OPTIONS) private readonly options: ApolloOptions,
    private readonly hooks: ApplicationHooks,
    private readonly execution: ExecutionPlugins,
    private readonly decorators: ResolverDecoratorHost,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  async choose(schema: GraphQLSchema, studio: ApolloConfigInput): Promise<PluginSet> {
    const own = this.hooks.plugins();
    const reporting = await studioPlugins(studio, own, this.settings, this.log);
    const caching = needsCacheControl(schema, own) ? [ApolloServerPluginCacheControl()] : [];
    const shared = [...reporting, ...own, ...caching].map((plugin) => new SharedPlugin(plugin));
    const isObserved =
      shared.some(hearsRequests) ||
      this.hooks.canSeeRows() ||
      this.options.preserveHttpStatusForExecutionErrors === false;

    // Nest's request hooks can be registered later on.
    const execution = this.execution.plugin(() => isObserved || this.decorators.hasRequestHooks());
    return {
      plugins: [execution, ...shared, requestHooksPlugin(this.decorators), ...NO_DEFAULT_PLUGINS],
      isObserved,
      decidesLandingPage: () =>
        shared.some((plugin) => plugin.hasLandingPage) ||
        own.some((plugin) => isOfKind(plugin, 'landingPage')),
    };
  }
}

/** Apollo has it on by default, at a cost on every field. Other plugins, such as the response cache, rely on it. */
function needsCacheControl(schema: GraphQLSchema, own: Plugin[]): boolean {
  if (own.some((plugin) => isOfKind(plugin, 'cacheControl'))) return false;
  return own.some(hearsRequests) || hasCacheHints(schema);
}
