import { type DocumentNode, Kind, type OperationDefinitionNode, visit } from 'graphql';
import { type CostOf, costOf } from '../limits/cost.js';
import type { Operation } from './operation.js';

export interface OperationFacts {
  /** Its first root field, such as `postCreate`: unlike the name that a client gives it, one of a bounded set. */
  label: string;
  asksForIntrospection: boolean;
  cost: CostOf;
}

const known = new WeakMap<OperationDefinitionNode, OperationFacts>();

/** What can be told of a valid operation without running it, worked out once. */
export function factsOf(operation: Operation): OperationFacts {
  const { document, definition } = operation;
  const remembered = known.get(definition);
  if (remembered) return remembered;

  const facts = {
    label: labelOf(definition),
    asksForIntrospection: asksForIntrospection(document),
    cost: costOf(operation),
  };
  known.set(definition, facts);
  return facts;
}

function labelOf({ selectionSet, operation }: OperationDefinitionNode): string {
  const firstField = selectionSet.selections.find((node) => node.kind === Kind.FIELD);
  return firstField?.name.value ?? operation;
}

function asksForIntrospection(document: DocumentNode): boolean {
  let isAsked = false;
  visit(document, {
    Field: ({ name }) => {
      if (name.value === '__schema' || name.value === '__type') isAsked = true;
    },
  });
  return isAsked;
}
