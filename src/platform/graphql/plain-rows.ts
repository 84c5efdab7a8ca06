import { applyDecorators } from '@nestjs/common';
import { Extensions, type MiddlewareContext, UseFieldMiddleware } from '@nestjs/graphql';
import { type GraphQLField, type GraphQLSchema, isObjectType } from 'graphql';
import type { GraphqlContext } from './context.js';

type Compute<Row> = (row: Row, context: GraphqlContext) => unknown;

/**
 * Promises that the type's objects hold finished values under the fields' own names, so they can be read directly.
 * It takes the type's name because Nest hands extensions down, and a subclass has made no such promise.
 */
export function PlainRows(typeName: string): ClassDecorator {
  return Extensions({ plainRowsOf: typeName });
}

/** A field worked out from its object. It is field middleware, so it holds in any schema that has the field. */
export function Computed<Row>(compute: Compute<Row>): PropertyDecorator {
  const middleware = ({ source, context }: MiddlewareContext<Row, GraphqlContext>): unknown =>
    compute(source, context);
  return applyDecorators(UseFieldMiddleware(middleware), Extensions({ compute }));
}

/** Passes a computed field's values through `refine`, in one application's schema. */
export function refineComputed<Value>(
  field: GraphQLField<unknown, unknown>,
  refine: (value: Value) => unknown,
): void {
  const resolve = field.resolve!;
  const compute = field.extensions.compute as Compute<unknown>;
  const refined: Compute<unknown> = (row, context) => refine(compute(row, context) as Value);
  field.resolve = async (...args) => refine((await resolve(...args)) as Value);
  field.extensions = { ...field.extensions, compute: refined };
}

/** The fast path of both decorators. Nest gives every field a resolver, which keeps graphql-jit from inlining it. */
export function readRowsDirectly(schema: GraphQLSchema, resolvedFields: Set<string>): void {
  for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
    if (type.extensions.plainRowsOf !== type.name) continue;
    for (const field of Object.values(type.getFields())) {
      if (resolvedFields.has(field.name)) continue;
      const compute = field.extensions.compute as Compute<unknown> | undefined;
      field.resolve = compute && ((row, _args, context: GraphqlContext) => compute(row, context));
    }
  }
}
