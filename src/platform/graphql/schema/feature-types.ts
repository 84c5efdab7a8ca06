import { MapperKind, mapSchema, pruneSchema } from '@graphql-tools/utils';
import { Extensions } from '@nestjs/graphql';
import type { GraphQLNamedType, GraphQLSchema } from 'graphql';

/** Marks a node type as an optional feature's. */
export function PartOf(feature: string): ClassDecorator {
  return Extensions({ airsideFeature: feature });
}

/** Nest keeps types for a whole process, so an earlier application, as in a test run, can leave its features' behind. */
export function withoutOtherFeatures(schema: GraphQLSchema, features: string[]): GraphQLSchema {
  const isOther = ({ extensions: { airsideFeature: feature } }: GraphQLNamedType): boolean =>
    typeof feature === 'string' && !features.includes(feature);
  if (!Object.values(schema.getTypeMap()).some(isOther)) return schema;
  return pruneSchema(
    mapSchema(schema, { [MapperKind.OBJECT_TYPE]: (type) => (isOther(type) ? null : type) }),
  );
}
