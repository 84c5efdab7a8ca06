import { Args, Context, ID, Query } from '@nestjs/graphql';
import { invalidField } from '../../errors/app-error.js';
import { nextTurn } from '../../runtime/next-turn.js';
import { BuiltInResolver } from '../built-in.js';
import type { GraphqlContext } from '../context.js';
import { ListSize } from '../limits/cost-hints.js';
import { MAX_LIST_SIZE } from '../paging/list-args.js';
import { Public } from '../public.decorator.js';
import { Selected, Selection } from '../selection.js';
import { Node } from './node.model.js';
import { NodeRegistry } from './node-registry.js';

// Starting the look-ups of more takes a while, and aliases multiply that.
const IDS_AT_ONCE = 100;

@BuiltInResolver()
export class NodesResolver {
  constructor(private readonly registry: NodeRegistry) {}

  @Public()
  @Query(() => Node, { nullable: true, description: 'Any object, by its id.' })
  node(
    @Args('id', { type: () => ID }) id: string,
    @Context() context: GraphqlContext,
    @Selected() selection: Selection,
  ): Promise<object | null> {
    return this.registry.load(context, id, 'id', selection);
  }

  @Public()
  @ListSize(({ ids = [] }) => (ids as string[]).length)
  @Query(() => [Node], {
    nullable: 'items',
    description: 'Up to 1,000 objects, in the order of their ids; null where there is none.',
  })
  async nodes(
    @Args('ids', { type: () => [ID] }) ids: string[],
    @Context() context: GraphqlContext,
    @Selected() selection: Selection,
  ): Promise<(object | null)[]> {
    if (ids.length > MAX_LIST_SIZE) throw invalidField('ids', 'TOO_MANY', { max: MAX_LIST_SIZE });
    if (ids.length > IDS_AT_ONCE) await nextTurn();
    return Promise.all(ids.map((id) => this.registry.load(context, id, 'ids', selection)));
  }
}
