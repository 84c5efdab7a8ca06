import { MapperKind, mapSchema } from '@graphql-tools/utils';
import { type GraphQLFieldResolver, type GraphQLSchema } from 'graphql';
import type { GraphqlContext } from '../context.js';
import type { ErrorPresenter } from '../errors/error-presenter.js';

type Resolve = GraphQLFieldResolver<unknown, GraphqlContext>;

/** Does for the fields of Airside's types what `BuiltInErrorFilter` does for its operations: Nest runs no filter on them. */
export function withMaskedFields(schema: GraphQLSchema, presenter: ErrorPresenter): GraphQLSchema {
  return mapSchema(schema, {
    [MapperKind.ROOT_FIELD]: (field) => field,
    [MapperKind.OBJECT_FIELD]: (field) => {
      const { resolve, extensions } = field;
      const isAirsides = extensions?.isBuiltIn ?? extensions?.compute;
      return resolve && isAirsides ? { ...field, resolve: masked(resolve, presenter) } : field;
    },
  });
}

function masked(resolve: Resolve, presenter: ErrorPresenter): Resolve {
  return async (parent, args, context, info) => {
    try {
      return await resolve(parent, args, context, info);
    } catch (error) {
      throw presenter.asGraphqlError(error, context.request);
    }
  };
}
