import { type ExecutionResult, GraphQLScalarType, type GraphQLSchema, Kind, parseType, visit } from 'graphql';
import { compileQuery, isCompiledQuery } from 'graphql-jit';
import type { GraphqlContext } from '../context.js';
import type { Operation, Variables } from './operation.js';

const COERCED = new GraphQLScalarType({ name: 'AlreadyCoerced' });
const COERCED_TYPE = parseType(COERCED.name);

/** Takes variables that graphql-js has coerced. Gives undefined, having done nothing, when it must not run with them. */
export type Compiled = (
  coerced: Variables,
  context: GraphqlContext,
) => Promise<ExecutionResult> | ExecutionResult | undefined;

/** Compiles with graphql-jit, steering clear of every case in which it departs from graphql-js. */
export function compile({ schema, document, definition }: Operation): Compiled | undefined {
  let isCompilable = true;
  const nestedVariables: string[] = [];
  const untyped = visit(document, {
    // It gets @skip and @include wrong where fragments overlap.
    Directive: () => void (isCompilable = false),
    // It keeps names in ordinary objects, and `__type` would find the type made up below.
    Name: ({ value }) => void (isCompilable &&= !(value in Object.prototype) && value !== '__type'),
    // Its own coercion would repeat work, and gets defaults wrong, so it is shown a type that takes anything.
    VariableDefinition: {
      leave: ({ variable }) => ({ kind: Kind.VARIABLE_DEFINITION, variable, type: COERCED_TYPE }),
    },
    Variable: ({ name }, _key, parent) => {
      if (Array.isArray(parent) || (parent as { kind: Kind }).kind === Kind.OBJECT_FIELD)
        nestedVariables.push(name.value);
    },
  });
  const compiled = isCompilable
    ? compileQuery(withCoercedType(schema), untyped, definition.name?.value)
    : undefined;
  if (!compiled || !isCompiledQuery(compiled)) return undefined;

  return (coerced, context) => {
    // It turns an omitted variable inside an input into null, which would clear a field, and words null errors its own way.
    const isSafe = nestedVariables.every((name) => name in coerced) && !Object.values(coerced).includes(null);
    return isSafe ? compiled.query(undefined, context, coerced) : undefined;
  };
}

function withCoercedType(schema: GraphQLSchema): GraphQLSchema {
  const extended = Object.create(schema) as GraphQLSchema;
  extended.getType = (name) => (name === COERCED.name ? COERCED : schema.getType(name));
  return extended;
}
