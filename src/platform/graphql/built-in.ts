import { applyDecorators, type Type, UseFilters, UsePipes } from '@nestjs/common';
import { Args, Extensions, Resolver } from '@nestjs/graphql';
import { BuiltInErrorFilter } from './errors/built-in-error.filter.js';
import { StorableTextPipe } from './storable-text.pipe.js';

const BUILT_IN = 'airside:built-in';

/** `@Resolver()` for Airside's own classes, which must work the same under any application's pipes and filters. */
export function BuiltInResolver(type?: () => Type): ClassDecorator {
  return (resolver) => {
    applyDecorators(
      type ? Resolver(type) : Resolver(),
      UsePipes(new StorableTextPipe()),
      UseFilters(BuiltInErrorFilter),
    )(resolver);
    Reflect.defineMetadata(BUILT_IN, true, resolver);
    const prototype = resolver.prototype as object;
    for (const method of Object.getOwnPropertyNames(prototype))
      Extensions({ isBuiltIn: true })(prototype, method);
  };
}

export function isBuiltInResolver(resolver: object): boolean {
  return Reflect.hasOwnMetadata(BUILT_IN, resolver);
}

/**
 * `@Args()` for a parameter whose type is a class. It hides that class from pipes: an application's
 * `ValidationPipe({ whitelist: true })` would strip every property, since none has a class-validator rule.
 */
export function Input(name?: string): ParameterDecorator {
  return (prototype, method, index) => {
    const types = Reflect.getMetadata('design:paramtypes', prototype, method!) as unknown[];
    const type = types[index] as Type;
    types[index] = Object;
    const options = { type: () => type };
    const declare = name ? Args(name, options) : Args(options);
    declare(prototype, method, index);
  };
}
