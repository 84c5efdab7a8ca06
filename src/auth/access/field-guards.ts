import { Injectable, type OnModuleInit, type Type } from '@nestjs/common';
import { GUARDS_METADATA } from '@nestjs/common/constants.js';
import { DiscoveryService, ExternalContextCreator } from '@nestjs/core';
import {
  type FieldMiddleware,
  type GqlModuleOptions,
  GRAPHQL_MODULE_OPTIONS,
  UseFieldMiddleware,
} from '@nestjs/graphql';
import { type GraphQLSchema, isObjectType } from 'graphql';
import { UsageError } from '../../platform/errors/usage-error.js';
import { type FieldResolver, FieldResolvers } from '../../platform/graphql/schema/field-resolvers.js';
import { withExtensions } from '../../platform/graphql/schema/schema-extensions.js';
import { SchemaSteps } from '../../platform/graphql/schema/schema-steps.js';
import { Placement } from '../../platform/runtime/placement.js';
import { accessOf } from './access-rules.js';

/** Takes a resolver's four arguments, and rejects when a guard refuses. */
type Check = (...args: unknown[]) => Promise<unknown>;

// A class is shared by all the applications of a process, so its middleware finds their checks through the schema.
const middlewareByResolver = new WeakMap<Type, Map<string, FieldMiddleware>>();

/**
 * Runs the guards of each `@ResolveField` that has a rule or `@UseGuards`. Nest runs either none, or those of
 * every field resolver, which would slow down every row.
 */
@Injectable()
export class FieldGuards implements OnModuleInit {
  private readonly checks = new Map<FieldMiddleware, Check>();
  private guarded?: FieldResolver[];

  constructor(
    private readonly fieldResolvers: FieldResolvers,
    private readonly contexts: ExternalContextCreator,
    private readonly discovery: DiscoveryService,
    private readonly placement: Placement,
    steps: SchemaSteps,
  ) {
    steps.add((schema) => this.attachTo(schema));
  }

  onModuleInit(): void {
    this.guarded = this.fieldResolvers.all().filter((field) => this.isGuarded(field));
    if (this.nestRunsFieldGuards()) return;
    for (const field of this.guarded) this.checks.set(middlewareOf(field), this.checkOf(field));
  }

  private isGuarded({ handler, resolver }: FieldResolver): boolean {
    const { rule } = accessOf(handler, resolver);
    if (rule && rule.name !== 'public') return true;
    if (Reflect.hasMetadata(GUARDS_METADATA, handler)) return true;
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

  private attachTo(schema: GraphQLSchema): GraphQLSchema {
    if (!this.guarded) throw new Error('The schema was built before the guards of its fields were known.');
    assertRulesHold(schema, new Set(this.guarded.map(({ fieldName }) => fieldName)));
    return withExtensions(schema, { fieldChecks: this.checks });
  }
}

function middlewareOf({ resolver, method }: FieldResolver): FieldMiddleware {
  const byMethod = middlewareByResolver.get(resolver) ?? new Map<string, FieldMiddleware>();
  middlewareByResolver.set(resolver, byMethod);
  const known = byMethod.get(method);
  if (known) return known;

  const middleware: FieldMiddleware = async ({ source, args, context, info }, next): Promise<unknown> => {
    const checks = info?.schema.extensions.fieldChecks as Map<FieldMiddleware, Check> | undefined;
    if (!checks)
      throw new Error('A schema transform has dropped the extensions that hold the guards of fields.');
    await checks.get(middleware)?.(source, args, context, info);
    return next();
  };
  UseFieldMiddleware(middleware)(resolver.prototype as object, method);
  byMethod.set(method, middleware);
  return middleware;
}

/** No guard sees a rule that is on an object type, or on one of its own `@Field`s. */
function assertRulesHold(schema: GraphQLSchema, guardedFields: Set<string>): void {
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
    if (roots.includes(type)) continue;
    const fields = Object.values(type.getFields());
    const stray = fields.find(({ name, extensions }) => extensions.hasAccessRule && !guardedFields.has(name));
    if (!stray && !type.extensions.hasAccessRule) continue;
    const place = stray ? `${type.name}.${stray.name}` : type.name;
    throw new UsageError(
      `The access rule on ${place} would not be enforced. Put it on a @ResolveField method.`,
    );
  }
}
