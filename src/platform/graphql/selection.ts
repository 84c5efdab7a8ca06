import { createParamDecorator } from '@nestjs/common';
import {
  type FieldNode,
  getDirectiveValues,
  GraphQLIncludeDirective,
  type GraphQLResolveInfo,
  GraphQLSkipDirective,
  Kind,
  type SelectionNode,
  type SelectionSetNode,
} from 'graphql';

type Scope = Pick<GraphQLResolveInfo, 'fragments' | 'variableValues'>;

// A compiled query passes the same array each time, so its selection is worked out once.
// One with directives is never compiled, so the variables of one run cannot decide for the next.
const selections = new WeakMap<readonly FieldNode[], Selection>();

/** The fields that a query asks of a result. Type conditions are ignored: too many is harmless. */
export class Selection {
  private readonly nodesByName = new Map<string, FieldNode[]>();
  private readonly children = new Map<string, Selection>();

  private constructor(
    parents: readonly FieldNode[],
    private readonly scope: Scope,
  ) {
    for (const parent of parents) this.collect(parent.selectionSet);
  }

  static of({ fieldNodes, fragments, variableValues }: GraphQLResolveInfo): Selection {
    if (!selections.has(fieldNodes))
      selections.set(
        fieldNodes,
        new Selection(fieldNodes, { fragments, variableValues: conditionsIn(variableValues) }),
      );
    return selections.get(fieldNodes)!;
  }

  has(field: string): boolean {
    return this.nodesByName.has(field);
  }

  child(field: string): Selection {
    return this.derived(field, () => this.nodesOf(field));
  }

  /** What a connection's `nodes` and `edges.node` select together. */
  connectionNodes(): Selection {
    return this.derived('edges.node', () => [
      ...this.nodesOf('nodes'),
      ...this.child('edges').nodesOf('node'),
    ]);
  }

  private nodesOf(field: string): FieldNode[] {
    return this.nodesByName.get(field) ?? [];
  }

  private derived(key: string, parents: () => FieldNode[]): Selection {
    if (!this.children.has(key)) this.children.set(key, new Selection(parents(), this.scope));
    return this.children.get(key)!;
  }

  private collect(selectionSet: SelectionSetNode | undefined): void {
    for (const node of selectionSet?.selections ?? []) {
      if (this.isLeftOut(node)) continue;
      if (node.kind === Kind.INLINE_FRAGMENT) this.collect(node.selectionSet);
      else if (node.kind === Kind.FRAGMENT_SPREAD)
        this.collect(this.scope.fragments[node.name.value]?.selectionSet);
      else if (this.has(node.name.value)) this.nodesOf(node.name.value).push(node);
      else this.nodesByName.set(node.name.value, [node]);
    }
  }

  private isLeftOut(node: SelectionNode): boolean {
    const { variableValues } = this.scope;
    const skip = getDirectiveValues(GraphQLSkipDirective, node, variableValues);
    const include = getDirectiveValues(GraphQLIncludeDirective, node, variableValues);
    return skip?.if === true || include?.if === false;
  }
}

// A compiled query's selection outlives its request, and must not keep that request's texts and lists in memory.
function conditionsIn(variables: Scope['variableValues']): Scope['variableValues'] {
  const conditions = Object.entries(variables).filter(
    ([, value]) => typeof value === 'boolean' || value === null,
  );
  return Object.fromEntries(conditions);
}

export const Selected = createParamDecorator((_data: unknown, host) =>
  Selection.of(host.getArgByIndex<GraphQLResolveInfo>(3)),
);
