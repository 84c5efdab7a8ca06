import {
  type DocumentNode,
  type ExecutionResult,
  type GraphQLResolveInfo,
  GraphQLScalarType,
  type GraphQLSchema,
  Kind,
  parseType,
  visit,
} from 'graphql';
import { compileQuery, isCompiledQuery } from 'graphql-jit';
import type { GraphqlContext } from '../context.js';
import { isCompilable } from './compilable.js';
import type { Operation, Variables } from './operation.js';

// graphql-jit's coercion would repeat work, and gets defaults wrong, so it is shown a type that takes anything.
const COERCED = new GraphQLScalarType({ name: 'AlreadyCoerced' });
const COERCED_TYPE = parseType(COERCED.name);

/** Takes variables that graphql-js has coerced. Gives undefined, having done nothing, when it must not run with them. */
export type Compiled = (
  coerced: Variables,
  context: GraphqlContext,
) => Promise<ExecutionResult> | ExecutionResult | undefined;

/** Compiles with graphql-jit, steering clear of every case in which it departs from graphql-js. */
export function compile(operation: Operation): Compiled | undefined {
  if (!isCompilable(operation)) return undefined;
  const { schema, document, definition } = operation;
  const compiled = compileQuery(
    withCoercedType(schema),
    withCoercedVariables(document),
    definition.name?.value,
    {
      resolverInfoEnricher: (field) => trueInfo(operation, field),
    },
  );
  if (!isCompiledQuery(compiled)) return undefined;

  const nestedVariables = variablesInsideInputs(document);
  return (coerced, context) => {
    // graphql-jit would turn the omitted variable into null, which clears a field.
    if (nestedVariables.some((name) => !(name in coerced))) return undefined;
    // It words the error for a null argument its own way.
    if (Object.values(coerced).includes(null)) return undefined;
    return compiled.query(undefined, context, coerced);
  };
}

function withCoercedType(schema: GraphQLSchema): GraphQLSchema {
  const extended = Object.create(schema) as GraphQLSchema;
  extended.getType = (name) => (name === COERCED.name ? COERCED : schema.getType(name));
  return extended;
}

function withCoercedVariables(document: DocumentNode): DocumentNode {
  return visit(document, {
    VariableDefinition: {
      leave: ({ variable }) => ({ kind: Kind.VARIABLE_DEFINITION, variable, type: COERCED_TYPE }),
    },
  });
}

/** An application's global guards and interceptors read the `info` of Airside's root fields too. */
function trueInfo(
  { schema, definition }: Operation,
  { parentType, fieldName, fieldNodes }: Pick<GraphQLResolveInfo, 'parentType' | 'fieldName' | 'fieldNodes'>,
): Partial<GraphQLResolveInfo> {
  const info = { schema, operation: definition };
  if (parentType !== schema.getRootType(definition.operation)) return info;
  const key = fieldNodes[0]?.alias?.value ?? fieldName;
  return { ...info, path: { prev: undefined, key, typename: parentType.name } };
}

/** Such as `$title` in `input: { title: $title }` or `titles: [$title]`. */
function variablesInsideInputs(document: DocumentNode): string[] {
  const names: string[] = [];
  visit(document, {
    ObjectField: ({ value }) => {
      if (value.kind === Kind.VARIABLE) names.push(value.name.value);
    },
    ListValue: ({ values }) => {
      for (const item of values) if (item.kind === Kind.VARIABLE) names.push(item.name.value);
    },
  });
  return names;
}
