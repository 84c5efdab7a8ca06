import { Kind, type OperationDefinitionNode, visit } from 'graphql';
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
  if (!known.has(definition)) {
    const firstField = definition.selectionSet.selections.find((node) => node.kind === Kind.FIELD);
    const facts = {
      label: firstField?.name.value ?? definition.operation,
      asksForIntrospection: false,
      cost: costOf(operation),
    };
    visit(document, {
      Field: ({ name }) =>
        void (facts.asksForIntrospection ||= name.value === '__schema' || name.value === '__type'),
    });
    known.set(definition, facts);
  }
  return known.get(definition)!;
}
