import {
  type DocumentNode,
  GraphQLScalarType,
  type GraphQLSchema,
  Kind,
  type OperationDefinitionNode,
  parseType,
  visit,
} from 'graphql';
import { type CompiledQuery, compileQuery, isCompiledQuery } from 'graphql-jit';

const COERCED = new GraphQLScalarType({ name: 'AlreadyCoerced' });
const COERCED_TYPE = parseType(COERCED.name);

/**
 * Compiles an operation into a function of variables that graphql-js has already coerced. graphql-jit's own
 * coercion would repeat that work, and gets defaults wrong, so it is shown variables of a type that takes anything.
 */
export function compile(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
): CompiledQuery | undefined {
  let hasDirectives = false;
  const untyped = visit(document, {
    Directive: () => void (hasDirectives = true),
    VariableDefinition: ({ variable }) => ({ kind: Kind.VARIABLE_DEFINITION, variable, type: COERCED_TYPE }),
  });
  // graphql-jit and graphql-js disagree on @skip and @include where fragments overlap.
  if (hasDirectives) return undefined;

  const withCoerced = Object.create(schema) as GraphQLSchema;
  withCoerced.getType = (name) => (name === COERCED.name ? COERCED : schema.getType(name));
  const compiled = compileQuery(withCoerced, untyped, operation.name?.value);
  return isCompiledQuery(compiled) ? compiled : undefined;
}
