import type { ApolloServerPlugin } from '@apollo/server';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginInlineTraceDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import type { GraphqlContext } from '../context.js';

export type Plugin = ApolloServerPlugin<GraphqlContext>;

const DISABLED = {
  cacheControl: ApolloServerPluginCacheControlDisabled(),
  inlineTrace: ApolloServerPluginInlineTraceDisabled(),
  landingPage: ApolloServerPluginLandingPageDisabled(),
  schemaReporting: ApolloServerPluginSchemaReportingDisabled(),
  usageReporting: ApolloServerPluginUsageReportingDisabled(),
};

export type PluginKind = keyof typeof DISABLED;

/** Each route's server would add default plugins of its own. Airside adds them once for all, where they are needed. */
export const NO_DEFAULT_PLUGINS: Plugin[] = Object.values(DISABLED);

/** Whether this is one of Apollo's own plugins, or its `…Disabled()` twin. Apollo labels the two alike. */
export function isOfKind(plugin: Plugin, kind: PluginKind): boolean {
  const labels = Object.entries(DISABLED[kind]).filter(([, value]) => typeof value === 'string');
  return labels.some(([key, label]) => Reflect.get(plugin, key) === label);
}
