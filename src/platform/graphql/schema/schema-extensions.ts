import { GraphQLSchema } from 'graphql';

/** A schema's extensions carry what code that has only a resolver's `info` must know of its application. */
export function withExtensions(schema: GraphQLSchema, extensions: Record<string, unknown>): GraphQLSchema {
  return new GraphQLSchema({ ...schema.toConfig(), extensions: { ...schema.extensions, ...extensions } });
}
