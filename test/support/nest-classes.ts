import { Module } from '@nestjs/common';
import { Resolver } from '@nestjs/graphql';
import { Public } from 'airside';
import { decorate } from './decorate.js';

export const moduleWith = (...providers) => decorate(class TestModule {}, [Module({ providers })]);

/** A resolver class that anyone may call, from `{ method: [function, ...decorators] }`. */
export function publicResolver(methods, type?) {
  class TestResolver {}
  const members = {};
  for (const [name, [method, ...decorators]] of Object.entries(methods)) {
    Object.defineProperty(method, 'name', { value: name });
    TestResolver.prototype[name] = method;
    Reflect.defineMetadata(
      'design:paramtypes',
      Array(method.length).fill(Object),
      TestResolver.prototype,
      name,
    );
    members[name] = decorators;
  }
  return decorate(TestResolver, [Public(), type ? Resolver(() => type) : Resolver()], members);
}
