import { createParamDecorator } from '@nestjs/common';
import { type FieldNode, type GraphQLResolveInfo, Kind, type SelectionSetNode } from 'graphql';

type Fragments = GraphQLResolveInfo['fragments'];

// A compiled query passes the same array each time, so its selection is worked out once.
const selections = new WeakMap<readonly FieldNode[], Selection>();

/** The fields that a query asks of a result. Directives and type conditions are ignored: too many is harmless. */
export class Selection {
  private readonly nodesByName = new Map<string, FieldNode[]>();
  private readonly children = new Map<string, Selection>();

  private constructor(
    parents: readonly FieldNode[],
    private readonly fragments: Fragments,
  ) {
    for (const parent of parents) this.collect(parent.selectionSet);
  }

  static of({ fieldNodes, fragments }: GraphQLResolveInfo): Selection {
    if (!selections.has(fieldNodes)) selections.set(fieldNodes, new Selection(fieldNodes, fragments));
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
    if (!this.children.has(key)) this.children.set(key, new Selection(parents(), this.fragments));
    return this.children.get(key)!;
  }

  private collect(selectionSet: SelectionSetNode | undefined): void {
    for (const node of selectionSet?.selections ?? []) {
      if (node.kind === Kind.INLINE_FRAGMENT) this.collect(node.selectionSet);
      else if (node.kind === Kind.FRAGMENT_SPREAD)
        this.collect(this.fragments[node.name.value]?.selectionSet);
      else if (this.has(node.name.value)) this.nodesOf(node.name.value).push(node);
      else this.nodesByName.set(node.name.value, [node]);
    }
  }
}

export const Selected = createParamDecorator((_data: unknown, host) =>
  Selection.of(host.getArgByIndex<GraphQLResolveInfo>(3)),
);
