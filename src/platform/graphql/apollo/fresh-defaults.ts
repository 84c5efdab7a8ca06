import {
  type GraphQLArgument,
  type GraphQLInputField,
  type GraphQLSchema,
  isInputObjectType,
  isObjectType,
} from 'graphql';

/**
 * In Nest's schema, each read of a list or object default gives a new copy, so that a resolver that changes
 * its argument changes no other request's. Copying the schema for a route loses that; this puts it back.
 */
export function keepDefaultsFresh(copy: GraphQLSchema, source: GraphQLSchema): void {
  const originals = inputsOf(source);
  for (const [coordinate, input] of inputsOf(copy)) {
    const original = originals.get(coordinate);
    if (typeof original?.defaultValue !== 'object') continue;
    Object.defineProperty(input, 'defaultValue', { get: () => original.defaultValue });
  }
}

function inputsOf(schema: GraphQLSchema): Map<string, GraphQLArgument | GraphQLInputField> {
  const inputs = new Map<string, GraphQLArgument | GraphQLInputField>();
  for (const type of Object.values(schema.getTypeMap())) {
    if (isInputObjectType(type)) {
      for (const field of Object.values(type.getFields())) inputs.set(`${type.name}.${field.name}`, field);
    } else if (isObjectType(type)) {
      for (const field of Object.values(type.getFields()))
        for (const arg of field.args) inputs.set(`${type.name}.${field.name}(${arg.name}:)`, arg);
    }
  }
  return inputs;
}
