import {
  getNamedType,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLType,
  isAbstractType,
  isObjectType,
  isScalarType,
  isSpecifiedScalarType,
  TypeInfo,
  visit,
  visitWithTypeInfo,
} from 'graphql';
import type { Operation } from './operation.js';

type Field = GraphQLField<unknown, unknown>;

/** Whether graphql-jit would run an operation so that nobody could tell it from graphql-js. */
export function isCompilable(operation: Operation): boolean {
  return !hasAwkwardSyntax(operation) && !reachesApplicationCode(operation);
}

function hasAwkwardSyntax({ document }: Operation): boolean {
  let isAwkward = false;
  visit(document, {
    // graphql-jit gets @skip and @include wrong where fragments overlap.
    Directive: () => {
      isAwkward = true;
    },
    Name: ({ value }) => {
      if (isReservedName(value)) isAwkward = true;
    },
  });
  return isAwkward;
}

// graphql-jit keeps names in ordinary objects, and `__type` would find the type that compile.ts makes up.
function isReservedName(name: string): boolean {
  return name in Object.prototype || name === '__type';
}

/**
 * graphql-jit parses a literal once and shares it between requests, drops the error that `serialize` throws,
 * cannot await `resolveType`, and leaves `typename` out of `info.path`. Airside's own code relies on none of these.
 */
function reachesApplicationCode({ schema, document }: Operation): boolean {
  const position = new TypeInfo(schema);
  let isReached = false;
  const checkInput = (): void => {
    if (isApplicationScalar(position.getInputType())) isReached = true;
  };
  const checkField = (): void => {
    if (isApplicationField(position.getFieldDef()!)) isReached = true;
  };
  visit(
    document,
    visitWithTypeInfo(position, { Field: checkField, Argument: checkInput, ObjectField: checkInput }),
  );
  return isReached;
}

function isApplicationField({ extensions, type }: Field): boolean {
  if (extensions.isBuiltIn) return false;
  if (extensions.runsApplicationCode) return true;
  return isApplicationScalar(type) || isDecidedAtRunTime(getNamedType(type));
}

function isApplicationScalar(type: GraphQLType | null | undefined): boolean {
  const named = getNamedType(type);
  return isScalarType(named) && !isSpecifiedScalarType(named) && !named.extensions.isBuiltIn;
}

function isDecidedAtRunTime(type: GraphQLNamedType): boolean {
  return isAbstractType(type) || (isObjectType(type) && Boolean(type.isTypeOf));
}
