import { getRootTypes } from '@graphql-tools/utils';
import { Injectable } from '@nestjs/common';
import { DiscoveryService, MetadataScanner } from '@nestjs/core';
import { RESOLVER_NAME_METADATA, RESOLVER_TYPE_METADATA } from '@nestjs/graphql';
import type { GraphQLSchema } from 'graphql';
import type { FieldProblems } from '../../platform/errors/field-problems.js';
import { SchemaSteps } from '../../platform/graphql/schema/schema-steps.js';
import { isSessionOnly } from '../access/caller-marks.js';

const ROOT_TYPES: unknown[] = ['Query', 'Mutation', 'Subscription'];
const MAX_SHOWN_LENGTH = 100;
const MAX_PROBLEMS = 20;

/** A resolver's method that serves a root field. */
interface RootHandler {
  name: string;
  handler: object;
  resolver: object;
}

/** The root fields that a key can be given: those of every route and schema, but for the `@SessionOnly()` ones. */
@Injectable()
export class KeyOperations {
  private readonly all = new Set<string>();
  private readonly sessionOnly = new Set<string>();

  constructor(
    private readonly discovery: DiscoveryService,
    private readonly scanner: MetadataScanner,
    steps: SchemaSteps,
  ) {
    steps.add((schema) => this.learn(schema));
  }

  names(): string[] {
    return [...this.all].filter((name) => !this.sessionOnly.has(name)).sort();
  }

  check(problems: FieldProblems, names: string[]): void {
    if (names.length === 0) problems.add('operations', 'BLANK');
    const refused = names.filter((name) => !this.all.has(name) || this.sessionOnly.has(name));
    for (const name of refused.slice(0, MAX_PROBLEMS)) {
      const reason = this.all.has(name) ? 'SESSION_ONLY_OPERATION' : 'UNKNOWN_OPERATION';
      problems.add('operations', reason, { name: [...name].slice(0, MAX_SHOWN_LENGTH).join('') });
    }
  }

  private learn(schema: GraphQLSchema): GraphQLSchema {
    for (const root of getRootTypes(schema)) {
      for (const name of Object.keys(root.getFields())) this.all.add(name);
    }
    // From the resolvers, as the guard does, so that a class's mark counts too.
    for (const { name, handler, resolver } of this.rootHandlers()) {
      if (isSessionOnly(handler, resolver)) this.sessionOnly.add(name);
    }
    return schema;
  }

  private rootHandlers(): RootHandler[] {
    return this.discovery.getProviders().flatMap(({ instance }: { instance: unknown }) => {
      if (typeof instance !== 'object' || instance === null) return [];
      const prototype = Object.getPrototypeOf(instance) as Record<string, object> | null;
      return this.scanner.getAllMethodNames(prototype).flatMap((method) => {
        const handler = prototype![method]!;
        if (!ROOT_TYPES.includes(Reflect.getMetadata(RESOLVER_TYPE_METADATA, handler))) return [];
        const name = (Reflect.getMetadata(RESOLVER_NAME_METADATA, handler) as string | undefined) ?? method;
        return { name, handler, resolver: instance.constructor };
      });
    });
  }
}
