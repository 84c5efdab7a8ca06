import { Injectable, type Type } from '@nestjs/common';
import { DiscoveryService, MetadataScanner } from '@nestjs/core';
import { RESOLVER_NAME_METADATA, RESOLVER_PROPERTY_METADATA, RESOLVER_TYPE_METADATA } from '@nestjs/graphql';
import { isBuiltInResolver } from '../built-in.js';

export type Provider = ReturnType<DiscoveryService['getProviders']>[number];

/** A method with `@ResolveField`. */
export interface FieldResolver {
  provider: Provider;
  resolver: Type;
  method: string;
  handler: object;
  typeName: string;
  fieldName: string;
  isBuiltIn: boolean;
}

/** Finds the field resolvers of an application, Airside's included. */
@Injectable()
export class FieldResolvers {
  constructor(
    private readonly discovery: DiscoveryService,
    private readonly scanner: MetadataScanner,
  ) {}

  all(): FieldResolver[] {
    return this.discovery.getProviders().flatMap((provider) => this.of(provider));
  }

  private of(provider: Provider): FieldResolver[] {
    const instance: unknown = provider.instance;
    if (typeof instance !== 'object' || instance === null) return [];
    const prototype = Object.getPrototypeOf(instance) as Record<string, object> | null;
    const resolver = instance.constructor as Type;

    const found: FieldResolver[] = [];
    for (const method of this.scanner.getAllMethodNames(prototype)) {
      const handler = prototype![method]!;
      if (!Reflect.getMetadata(RESOLVER_PROPERTY_METADATA, handler)) continue;
      const typeName =
        textOn(handler, RESOLVER_TYPE_METADATA) ?? textOn(resolver, RESOLVER_TYPE_METADATA) ?? '';
      const fieldName = textOn(handler, RESOLVER_NAME_METADATA) ?? method;
      found.push({
        provider,
        resolver,
        method,
        handler,
        typeName,
        fieldName,
        isBuiltIn: isBuiltInResolver(resolver),
      });
    }
    return found;
  }
}

function textOn(target: object, key: string): string | undefined {
  return Reflect.getMetadata(key, target) as string | undefined;
}
