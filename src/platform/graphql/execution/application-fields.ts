import { FIELD_MIDDLEWARE_METADATA, TypeMetadataStorage } from '@nestjs/graphql';
import { type GraphQLObjectType, type GraphQLSchema, isObjectType } from 'graphql';
import type { FieldResolver } from '../schema/field-resolvers.js';

type FieldName = Pick<FieldResolver, 'typeName' | 'fieldName'>;

/** Gives the fields that run an application's resolver or middleware the extension `runsApplicationCode`. */
export function markApplicationFields(schema: GraphQLSchema, resolvers: FieldResolver[]): void {
  const resolved = [...resolvers.filter(({ isBuiltIn }) => !isBuiltIn), ...fieldsWithMiddleware()];
  const roots = [schema.getQueryType(), schema.getMutationType()];
  for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
    if (type.name.startsWith('__')) continue;
    const names = resolved.filter((field) => mayApplyTo(type, field)).map(({ fieldName }) => fieldName);
    for (const field of Object.values(type.getFields())) {
      if (field.extensions.isBuiltIn || field.extensions.compute) continue;
      if (roots.includes(type) || names.includes(field.name))
        field.extensions = { ...field.extensions, runsApplicationCode: true };
    }
  }
}

// Nest binds a resolver to its type's subclasses too, which a schema does not show. A plain-row type is no subclass.
function mayApplyTo(type: GraphQLObjectType, { typeName }: FieldName): boolean {
  const isPlain = type.extensions.plainRowsOf === type.name;
  return !isPlain || [type, ...type.getInterfaces()].some(({ name }) => name === typeName);
}

function fieldsWithMiddleware(): FieldName[] {
  const types = [
    ...TypeMetadataStorage.getObjectTypesMetadata(),
    ...TypeMetadataStorage.getInterfacesMetadata(),
  ];
  return types.flatMap(({ name: typeName, target, properties = [] }) =>
    properties
      .filter(({ name, middleware, extensions }) => {
        // `@Computed` is middleware too, but is given nothing that compiling changes.
        if (extensions?.compute) return false;
        return (
          middleware?.length ||
          Reflect.hasMetadata(FIELD_MIDDLEWARE_METADATA, target.prototype as object, name)
        );
      })
      .map(({ schemaName }) => ({ typeName, fieldName: schemaName })),
  );
}
