import type { Type } from '@nestjs/common';
import { ResolveField } from '@nestjs/graphql';
import { BuiltInResolver } from '../../platform/graphql/built-in.js';
import type { GraphqlContext } from '../../platform/graphql/context.js';
import { maySeePrivateFields, PRIVATE } from '../private-field.js';
import { UserModel } from '../user.model.js';
import type { AddedField } from './added-field.js';

type Row = UserModel & Record<string, unknown>;

/** Nest gives a type the fields of those resolvers that an application provides, so no other application gets these. */
export function addedFieldsResolver(fields: AddedField[]): Type {
  class AddedFieldsResolver {}
  for (const field of fields) declare(AddedFieldsResolver.prototype, field);
  BuiltInResolver(() => UserModel)(AddedFieldsResolver);
  return AddedFieldsResolver;
}

function declare(resolver: object, field: AddedField): void {
  const { name, options } = field;
  // Without parameter decorators, Nest calls this directly rather than through its pipeline.
  const resolve = (user: Row, _args: unknown, context: GraphqlContext): unknown =>
    options.public || maySeePrivateFields(user, context) ? field.typed(user[name]) : null;
  const descriptor = { value: resolve, writable: true, configurable: true };
  Object.defineProperty(resolver, name, descriptor);

  const notes = options.public ? [options.description] : [options.description, PRIVATE];
  ResolveField(name, field.graphqlType, {
    nullable: !options.public || !field.isNeverNull,
    description: notes.filter(Boolean).join(' ') || undefined,
    deprecationReason: options.deprecationReason,
  })(resolver, name, descriptor);
}
