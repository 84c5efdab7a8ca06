import { createParamDecorator } from '@nestjs/common';
import {
  type FieldNode,
  getDirectiveValues,
  GraphQLIncludeDirective,
  type GraphQLResolveInfo,
  GraphQLSchema,
  GraphQLSkipDirective,
  Kind,
  type SelectionNode,
  type SelectionSetNode,
} from 'graphql';

interface Scope extends Pick<GraphQLResolveInfo, 'fragments' | 'variableValues'> {
  /** Absent where no column may be left out. */
  wholeRowFields?: Set<string>;
}

/** Lets reads leave out the columns that a query does not select, unless it selects one of these fields. */
export function allowPruning(schema: GraphQLSchema, wholeRowFields: Set<string>): GraphQLSchema {
  return new GraphQLSchema({ ...schema.toConfig(), extensions: { ...schema.extensions, wholeRowFields } });
}

// A compiled query passes the same array each time, so its selection is worked out once.
// One with directives is never compiled, so the variables of one run cannot decide for the next.
const selections = new WeakMap<readonly FieldNode[], Selection>();

/** The fields that a query asks of a result. Type conditions are ignored: too many is harmless. */
export class Selection {
  private readonly nodesByName = new Map<string, FieldNode[]>();
  private readonly children = new Map<string, Selection>();
  private ofNodes?: Selection;
  /** Whether an application's code could read any column of the rows. */
  private readonly needsWholeRows: boolean;

  private constructor(
    parents: readonly FieldNode[],
    private readonly scope: Scope,
    isUnderWholeRows: boolean,
  ) {
    for (const parent of parents) this.collect(parent.selectionSet);
    const names = [...this.nodesByName.keys()];
    this.needsWholeRows = isUnderWholeRows || names.some((name) => scope.wholeRowFields?.has(name));
  }

  static of({ fieldNodes, fragments, variableValues, schema }: GraphQLResolveInfo): Selection {
    if (!selections.has(fieldNodes)) {
      const wholeRowFields = schema.extensions.wholeRowFields as Scope['wholeRowFields'];
      const scope = { fragments, variableValues: conditionsIn(variableValues), wholeRowFields };
      selections.set(fieldNodes, new Selection(fieldNodes, scope, !wholeRowFields));
    }
    return selections.get(fieldNodes)!;
  }

  /** Whether the column behind a field must be read. */
  needs(field: string): boolean {
    return this.needsWholeRows || this.has(field);
  }

  has(field: string): boolean {
    return this.nodesByName.has(field);
  }

  child(field: string): Selection {
    if (!this.children.has(field))
      this.children.set(field, new Selection(this.nodesOf(field), this.scope, this.needsWholeRows));
    return this.children.get(field)!;
  }

  /** What a connection's `nodes` and `edges.node` select together. */
  connectionNodes(): Selection {
    if (!this.ofNodes) {
      const edges = this.child('edges');
      const parents = [...this.nodesOf('nodes'), ...edges.nodesOf('node')];
      this.ofNodes = new Selection(parents, this.scope, edges.needsWholeRows);
    }
    return this.ofNodes;
  }

  private nodesOf(field: string): FieldNode[] {
    return this.nodesByName.get(field) ?? [];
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
