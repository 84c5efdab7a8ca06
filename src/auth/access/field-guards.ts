import { Injectable, type OnModuleInit, type Type } from '@nestjs/common';
import { GUARDS_METADATA } from '@nestjs/common/constants.js';
import { DiscoveryService, ExternalContextCreator } from '@nestjs/core';
import {
  type FieldMiddleware,
  type GqlModuleOptions,
  GRAPHQL_MODULE_OPTIONS,
  UseFieldMiddleware,
} from '@nestjs/graphql';
import { type GraphQLSchema } from 'graphql';
import { Settings } from '../../platform/config/settings.js';
import { UsageError } from '../../platform/errors/usage-error.js';
import type { GraphqlContext } from '../../platform/graphql/context.js';
import { type FieldResolver, FieldResolvers } from '../../platform/graphql/schema/field-resolvers.js';
import { SchemaSteps } from '../../platform/graphql/schema/schema-steps.js';
import { Placement } from '../../platform/runtime/placement.js';
import { accessOf, namesKind } from './access-rules.js';
import { assertRulesAreEnforced } from './unenforced-rules.js';

/** Takes a resolver's four arguments, and rejects when a guard refuses. */
type Check = (...args: unknown[]) => Promise<unknown>;

// A class is shared by all the applications of a process, so its middleware finds their checks by their settings.
const checksByApplication = new WeakMap<Settings, Map<FieldMiddleware, Check>>();
const middlewareByResolver = new WeakMap<Type, Map<string, FieldMiddleware>>();

/**
 * Runs the guards of each `@ResolveField` that has a rule or `@UseGuards`. Nest runs either none, or those of
 * every field resolver, which would slow down every row.
 */
@Injectable()
export class FieldGuards implements OnModuleInit {
  constructor(
    private readonly fieldResolvers: FieldResolvers,
    private readonly contexts: ExternalContextCreator,
    private readonly discovery: DiscoveryService,
    private readonly placement: Placement,
    private readonly settings: Settings,
    steps: SchemaSteps,
  ) {
    steps.add((schema) => this.verified(schema));
  }

  onModuleInit(): void {
    const guarded = this.nestRunsFieldGuards()
      ? []
      : this.fieldResolvers.all().filter((field) => this.isGuarded(field));
    checksByApplication.set(
      this.settings,
      new Map(guarded.map((field) => [middlewareOf(field), this.checkOf(field)])),
    );
  }

  private isGuarded({ handler, resolver }: FieldResolver): boolean {
    const { rule } = accessOf(handler, resolver);
    if (rule && rule.name !== 'public') return true;
    if (namesKind(handler) || Reflect.hasMetadata(GUARDS_METADATA, handler)) return true;
    // An existing application's classes were written for Nest, which keeps their guards to root fields.
    return this.placement.ownsGraphql && Reflect.hasMetadata(GUARDS_METADATA, resolver);
  }

  private nestRunsFieldGuards(): boolean {
    return this.discovery
      .getProviders()
      .filter(({ token }) => token === GRAPHQL_MODULE_OPTIONS)
      .every(({ instance }) => (instance as GqlModuleOptions).fieldResolverEnhancers?.includes('guards'));
  }

  private checkOf({ provider, resolver, method, handler }: FieldResolver): Check {
    const hasRequestScopedGuard = provider
      .getEnhancersMetadata()
      ?.some((enhancer) => enhancer.subtype === 'guard' && !enhancer.isDependencyTreeStatic());
    if (hasRequestScopedGuard) {
      throw new UsageError(
        `${resolver.name} has a request-scoped guard, which only Nest can run on its field ${method}. Set fieldResolverEnhancers: ['guards'].`,
      );
    }
    // It does nothing, but guards read the handler's name and metadata through it.
    const standIn = Object.defineProperty(() => undefined, 'name', { value: method });
    Object.setPrototypeOf(standIn, handler);
    const onlyGuards = { guards: true, interceptors: false, filters: false };
    const instance = provider.instance as object;
    return this.contexts.create(
      instance,
      standIn,
      method,
      undefined,
      undefined,
      undefined,
      undefined,
      onlyGuards,
      'graphql',
    );
  }

  private verified(schema: GraphQLSchema): GraphQLSchema {
    if (!checksByApplication.has(this.settings))
      throw new Error('The schema was built before the guards of its fields were known.');
    assertRulesAreEnforced(schema);
    return schema;
  }
}

function middlewareOf({ resolver, method }: FieldResolver): FieldMiddleware {
  const byMethod = middlewareByResolver.get(resolver) ?? new Map<string, FieldMiddleware>();
  middlewareByResolver.set(resolver, byMethod);
  const known = byMethod.get(method);
  if (known) return known;

  const middleware: FieldMiddleware = async ({ source, args, context, info }, next): Promise<unknown> => {
    const checks = checksByApplication.get((context as GraphqlContext).settings);
    if (!checks)
      throw new Error(`${resolver.name}.${method} is guarded, and needs Airside's GraphQL context.`);
    await checks.get(middleware)?.(source, args, context, info);
    return next();
  };
  UseFieldMiddleware(middleware)(resolver.prototype as object, method);
  byMethod.set(method, middleware);
  return middleware;
}
