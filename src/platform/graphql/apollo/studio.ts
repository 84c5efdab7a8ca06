import type { ApolloConfigInput } from '@apollo/server';
import type { Settings } from '../../config/settings.js';
import { UsageError } from '../../errors/usage-error.js';
import type { Log } from '../../telemetry/log.js';
import { isOfKind, type Plugin } from './plugin-kinds.js';

/** Apollo itself reads only `process.env`, and the settings may come from `.env` or the `environment` option. */
export function studioConfig(settings: Settings, given: ApolloConfigInput = {}): ApolloConfigInput {
  const key = given.key ?? settings.APOLLO_KEY;
  if (given.graphRef ?? given.graphId) return { ...given, key };
  return {
    key,
    graphRef: settings.APOLLO_GRAPH_REF,
    graphId: settings.APOLLO_GRAPH_ID,
    graphVariant: given.graphVariant ?? settings.APOLLO_GRAPH_VARIANT,
  };
}

/** The plugins that Apollo would add for a key and a graph, unless the application has its own or has disabled them. */
export async function studioPlugins(
  { key, graphRef, graphId }: ApolloConfigInput,
  own: Plugin[],
  settings: Settings,
  log: Log,
): Promise<Plugin[]> {
  const isConnected = Boolean(key && (graphRef ?? graphId));
  const relay = settings.APOLLO_REPORTING_URL;
  const plugins: Plugin[] = [];

  if (key && !own.some((plugin) => isOfKind(plugin, 'usageReporting'))) {
    if (isConnected) plugins.push(await usageReporting(relay));
    else log.warn('APOLLO_KEY is set, but APOLLO_GRAPH_REF is not, so no usage is reported.');
  }
  if (settings.APOLLO_SCHEMA_REPORTING && !own.some((plugin) => isOfKind(plugin, 'schemaReporting'))) {
    if (!isConnected) throw new UsageError('APOLLO_SCHEMA_REPORTING needs APOLLO_KEY and APOLLO_GRAPH_REF.');
    plugins.push(await schemaReporting(relay));
  }
  return plugins;
}

// These two load slowly, and most servers need neither.
async function usageReporting(relay: string | undefined): Promise<Plugin> {
  const { ApolloServerPluginUsageReporting } = await import('@apollo/server/plugin/usageReporting');
  return ApolloServerPluginUsageReporting({ endpointUrl: relay });
}

async function schemaReporting(relay: string | undefined): Promise<Plugin> {
  const { ApolloServerPluginSchemaReporting } = await import('@apollo/server/plugin/schemaReporting');
  return ApolloServerPluginSchemaReporting({ endpointUrl: relay && `${relay}/api/graphql` });
}
