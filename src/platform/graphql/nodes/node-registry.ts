import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { type GraphQLSchema, isObjectType } from 'graphql';
import { invalidField } from '../../errors/app-error.js';
import { UsageError } from '../../errors/usage-error.js';
import type { GraphqlContext } from '../context.js';
import { SchemaSteps } from '../schema/schema-steps.js';
import type { Selection } from '../selection.js';
import type { IdFormat } from './id-format.js';

export interface NodeType {
  /** The GraphQL type's name. */
  name: string;
  ids: IdFormat;
  /** Resolves to null for what does not exist, or is not the viewer's to see. */
  load: (context: GraphqlContext, id: number, selection: Selection) => Promise<object | null>;
}

/** Each feature registers its types here, which makes them reachable through `node` and `nodes`. */
@Injectable()
export class NodeRegistry implements OnApplicationBootstrap {
  private readonly byPrefix = new Map<string, NodeType>();
  /** Stays empty in a command, which builds no schema. */
  private readonly namesInSchema = new Set<string>();

  constructor(steps: SchemaSteps) {
    steps.add((schema) => {
      for (const name of nodeTypesIn(schema)) this.namesInSchema.add(name);
      return schema;
    });
  }

  onApplicationBootstrap(): void {
    if (this.namesInSchema.size === 0) return;
    const stray = [...this.byPrefix.values()].find(({ name }) => !this.namesInSchema.has(name));
    if (stray)
      throw new UsageError(`The node type ${stray.name} is not a type of the schema that implements Node.`);
  }

  register(type: NodeType): void {
    const { prefix } = type.ids;
    const rival = this.byPrefix.get(prefix);
    if (rival)
      throw new UsageError(`The node types ${rival.name} and ${type.name} share the id prefix "${prefix}".`);
    if (prefixOf(prefix) !== prefix)
      throw new UsageError(`The id prefix of ${type.name} must end in "_", as "${prefix}_" does.`);
    this.byPrefix.set(prefix, type);
  }

  async load(
    context: GraphqlContext,
    id: string,
    field: string,
    selection: Selection,
  ): Promise<object | null> {
    const type = this.byPrefix.get(prefixOf(id));
    if (!type) throw invalidField(field, 'INVALID_ID', { example: 'post_17' });
    const node = await type.load(context, type.ids.parse(id, field), selection);
    if (!node) return null;
    // With its prototype, for the getters of an application's class.
    const copy = Object.create(Object.getPrototypeOf(node) as object | null) as object;
    return Object.assign(copy, node, { __typename: type.name });
  }
}

function nodeTypesIn(schema: GraphQLSchema): string[] {
  const types = Object.values(schema.getTypeMap()).filter(isObjectType);
  return types
    .filter((type) => type.getInterfaces().some(({ name }) => name === 'Node'))
    .map(({ name }) => name);
}

function prefixOf(id: string): string {
  return id.slice(0, id.lastIndexOf('_') + 1);
}
