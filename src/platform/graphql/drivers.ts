import type { DiscoveryService } from '@nestjs/core';
import { AbstractGraphQLDriver } from '@nestjs/graphql';

/** One for each `GraphQLModule` of the application. */
export function driversIn(discovery: DiscoveryService): AbstractGraphQLDriver[] {
  const providers = discovery.getProviders().filter(({ token }) => token === AbstractGraphQLDriver);
  return providers.map(({ instance }) => instance as AbstractGraphQLDriver);
}
