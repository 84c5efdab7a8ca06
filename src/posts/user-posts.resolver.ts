import { Args, Context, Int, Parent, ResolveField } from '@nestjs/graphql';
import { BuiltInResolver } from '../platform/graphql/built-in.js';
import type { GraphqlContext } from '../platform/graphql/context.js';
import { checkedLimit } from '../platform/graphql/paging/list-args.js';
import { Selected, Selection } from '../platform/graphql/selection.js';
import { UserModel } from '../users/user.model.js';
import { PostModel } from './post.model.js';
import { PostsQueries } from './posts.queries.js';

const DEFAULT_LIMIT = 20;

@BuiltInResolver(() => UserModel)
export class UserPostsResolver {
  constructor(private readonly queries: PostsQueries) {}

  @ResolveField(() => [PostModel], { description: 'The user’s posts, lowest id first.' })
  posts(
    @Parent() user: UserModel,
    @Args('limit', { type: () => Int, nullable: true, defaultValue: DEFAULT_LIMIT }) limit: number | null,
    @Context() context: GraphqlContext,
    @Selected() selection: Selection,
  ): Promise<PostModel[] | null> {
    return this.queries.byAuthor(context, user.id, checkedLimit(limit ?? DEFAULT_LIMIT), selection);
  }
}
