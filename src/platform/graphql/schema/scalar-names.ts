import { MapperKind, mapSchema } from '@graphql-tools/utils';
import { GraphQLISODateTime } from '@nestjs/graphql';
import {
  GraphQLList,
  GraphQLNonNull,
  GraphQLScalarType,
  type GraphQLSchema,
  type GraphQLType,
  isListType,
  isNonNullType,
} from 'graphql';
import { UsageError } from '../../errors/usage-error.js';
import { DateScalar, DateTimeScalar } from '../scalars.js';

const PLAIN_NAMES = new Map([
  [DateTimeScalar.name, 'DateTime'],
  [DateScalar.name, 'Date'],
]);

/** In a schema of Airside's own, its scalars drop their prefix, and its `DateTime` stands in for Nest's. */
export function nameScalars(built: GraphQLSchema): GraphQLSchema {
  const schema = isNestDateTime(built) ? withoutNestDateTime(built) : built;
  return mapSchema(schema, {
    [MapperKind.SCALAR_TYPE]: (scalar) => {
      const name = PLAIN_NAMES.get(scalar.name);
      if (!name) return scalar;
      if (schema.getType(name))
        throw new UsageError(`Airside's schema has a scalar named ${name}. Give your own type another name.`);
      return new GraphQLScalarType({ ...scalar.toConfig(), name });
    },
  });
}

function isNestDateTime(schema: GraphQLSchema): boolean {
  const type = schema.getType('DateTime');
  return type instanceof GraphQLScalarType && type.parseValue === GraphQLISODateTime.parseValue;
}

function withoutNestDateTime(schema: GraphQLSchema): GraphQLSchema {
  const retyped = <Config extends { type: GraphQLType }>(config: Config): Config => ({
    ...config,
    type: withOwnDateTime(config.type),
  });
  const unreferenced = mapSchema(schema, { [MapperKind.FIELD]: retyped, [MapperKind.ARGUMENT]: retyped });
  return mapSchema(unreferenced, {
    [MapperKind.SCALAR_TYPE]: (scalar) => (scalar.name === 'DateTime' ? null : scalar),
  });
}

function withOwnDateTime(type: GraphQLType): GraphQLType {
  if (isNonNullType(type)) return new GraphQLNonNull(withOwnDateTime(type.ofType));
  if (isListType(type)) return new GraphQLList(withOwnDateTime(type.ofType));
  return type.name === 'DateTime' ? DateTimeScalar : type;
}
