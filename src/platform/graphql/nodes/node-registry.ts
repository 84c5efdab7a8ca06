import { Injectable } from '@nestjs/common';
import { invalidField } from '../../errors/app-error.js';
import type { GraphqlContext } from '../context.js';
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
export class NodeRegistry {
  private readonly byPrefix = new Map<string, NodeType>();

  register(type: NodeType): void {
    this.byPrefix.set(type.ids.prefix, type);
  }

  async load(
    context: GraphqlContext,
    id: string,
    field: string,
    selection: Selection,
  ): Promise<object | null> {
    const type = this.byPrefix.get(id.slice(0, id.lastIndexOf('_') + 1));
    if (!type) throw invalidField(field, 'INVALID_ID', { example: 'post_17' });
    const node = await type.load(context, type.ids.parse(id, field), selection);
    return node && { ...node, __typename: type.name };
  }
}
