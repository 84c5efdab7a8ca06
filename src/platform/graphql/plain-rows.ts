import { Extensions } from '@nestjs/graphql';
import { type GraphQLFieldResolver, type GraphQLSchema, isObjectType } from 'graphql';
import type { GraphqlContext } from './context.js';

/** Promises that the type's objects hold finished values under the fields' own names, so they are read directly. */
export function PlainRows(): ClassDecorator {
  return Extensions({ plainRows: true });
}

/** A field worked out from its object, without the cost of Nest's pipeline on every row. */
export function Computed<Row>(compute: (row: Row, context: GraphqlContext) => unknown): PropertyDecorator {
  const resolve: GraphQLFieldResolver<Row, GraphqlContext> = (row, _args, context) => compute(row, context);
  return Extensions({ resolve });
}

/** Carries out the two decorators. Nest gives every field a resolver, which keeps graphql-jit from inlining it. */
export function applyPlainRows(schema: GraphQLSchema): GraphQLSchema {
  for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
    for (const field of Object.values(type.getFields())) {
      if (field.extensions.resolve) field.resolve = field.extensions.resolve as typeof field.resolve;
      else if (type.extensions.plainRows && field.resolve?.name === 'rootFieldResolver')
        field.resolve = undefined;
    }
  }
  return schema;
}
