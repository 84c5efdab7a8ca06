import { MapperKind, mapSchema, pruneSchema } from '@graphql-tools/utils';
import { Extensions } from '@nestjs/graphql';
import { extendSchema, type GraphQLField, type GraphQLSchema, parse } from 'graphql';
import { KEEP_ORPHANS } from './apollo/orphaned-types.js';

export const MAIN_ROUTE = '/graphql';

const PLACEHOLDER_QUERY = parse(
  'extend type Query { "Always null: a schema must have a query." dummy: String }',
);

/** Serves an operation at these routes, instead of at `/graphql` alone. */
export function ServedAt(routes: string[]): MethodDecorator {
  return Extensions({ routes });
}

function routesOf({ extensions }: Partial<Pick<GraphQLField<unknown, unknown>, 'extensions'>>): string[] {
  return (extensions?.routes as string[] | undefined) ?? [MAIN_ROUTE];
}

/** Cuts the application's schema into one for each route, holding that route's operations only. */
export function schemasByRoute(schema: GraphQLSchema): Map<string, GraphQLSchema> {
  return new Map(routesIn(schema).map((route) => [route, schemaAt(route, schema)]));
}

export function routesIn(schema: GraphQLSchema): string[] {
  const roots = [schema.getQueryType(), schema.getMutationType()];
  const operations = roots.flatMap((root) => Object.values(root?.getFields() ?? {}));
  return [...new Set(operations.flatMap(routesOf))];
}

function schemaAt(route: string, schema: GraphQLSchema): GraphQLSchema {
  const filtered = mapSchema(schema, {
    [MapperKind.ROOT_FIELD]: (field) =>
      routesOf({ extensions: field.extensions ?? {} }).includes(route) ? field : null,
  });
  const hasQueries = Object.keys(filtered.getQueryType()!.getFields()).length > 0;
  return pruneSchema(
    hasQueries ? filtered : extendSchema(filtered, PLACEHOLDER_QUERY, { assumeValid: true }),
    route === MAIN_ROUTE ? KEEP_ORPHANS : undefined,
  );
}
