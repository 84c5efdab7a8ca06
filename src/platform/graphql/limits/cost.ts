import {
  type FieldNode,
  getArgumentValues,
  getNamedType,
  getNullableType,
  type GraphQLField,
  type GraphQLNamedType,
  isListType,
  isUnionType,
  Kind,
  type SelectionSetNode,
} from 'graphql';
import type { Operation, Variables } from '../execution/operation.js';
import { fragmentsOf } from '../fragments.js';
import { DEFAULT_PAGE_SIZE } from '../paging/connection.js';
import { MAX_LIST_SIZE } from '../paging/list-args.js';
import type { ListSizeOf } from './cost-hints.js';

export const OBJECT_COST = 10;
// An error takes about as long to make as a list of this many objects.
const SIZE_OF_AN_ERROR = 30;
const UNDECLARED_LIST_SIZE = 20;

/** The cost of a selection, given the variables and the page size that its parent asked for. */
export type CostOf = (variables: Variables, pageSize?: number) => number;

type Field = GraphQLField<unknown, unknown>;

/** Works out once how an operation's cost follows from its variables: 1 a value, 10 an object, times the list sizes above it. */
export function costOf({ schema, document, definition }: Operation): CostOf {
  const fragments = fragmentsOf(document);

  const ofSelections = (
    { selections }: SelectionSetNode,
    parent: GraphQLNamedType | null | undefined,
  ): CostOf => {
    const parts = selections.map((node): CostOf => {
      if (node.kind !== Kind.FIELD) {
        const { typeCondition, selectionSet } =
          node.kind === Kind.INLINE_FRAGMENT ? node : fragments.get(node.name.value)!;
        return ofSelections(selectionSet, typeCondition ? schema.getType(typeCondition.name.value) : parent);
      }
      const field =
        parent && 'getFields' in parent && !isUnionType(parent)
          ? parent.getFields()[node.name.value]
          : undefined;
      // Introspection is bounded by DocumentShape.
      if (!field) return () => 1;
      return ofField(
        field as Field,
        node,
        node.selectionSet && ofSelections(node.selectionSet, getNamedType(field.type)),
      );
    });
    return (variables, pageSize) => parts.reduce((sum, part) => sum + part(variables, pageSize), 0);
  };
  return ofSelections(definition.selectionSet, schema.getRootType(definition.operation));
}

function ofField(field: Field, node: FieldNode, ofChildren: CostOf | undefined): CostOf {
  const own = (field.extensions.cost as number | undefined) ?? 0;
  if (!ofChildren) return () => own || 1;
  if (isListType(getNullableType(field.type))) {
    return (variables, pageSize) =>
      own +
      listSize(field, argumentsOf(field, node, variables), pageSize) * (OBJECT_COST + ofChildren(variables));
  }
  if (!field.args.some(({ name }) => name === 'first'))
    return (variables) => own + OBJECT_COST + ofChildren(variables);
  return (variables) => {
    const { first, last } = argumentsOf(field, node, variables);
    return own + OBJECT_COST + ofChildren(variables, bounded(first ?? last ?? DEFAULT_PAGE_SIZE));
  };
}

function listSize(
  { extensions, args: declared }: Field,
  args: Variables,
  pageSize: number | undefined,
): number {
  if (extensions.listSize) return (extensions.listSize as ListSizeOf)(args);
  // An explicit null means the default.
  const limit = args.limit ?? declared.find(({ name }) => name === 'limit')?.defaultValue;
  return limit == null ? (pageSize ?? UNDECLARED_LIST_SIZE) : bounded(limit);
}

// A size that is out of range gets its own, clearer error.
function bounded(size: unknown): number {
  return Number(size) < 0 ? SIZE_OF_AN_ERROR : Math.min(Number(size), MAX_LIST_SIZE);
}

function argumentsOf(field: Field, node: FieldNode, variables: Variables): Variables {
  try {
    return getArgumentValues(field, node, variables);
  } catch {
    // The field fails in the same way when it runs.
    return { limit: -1, first: -1 };
  }
}
