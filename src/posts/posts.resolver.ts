import { Args, Context, ID, Mutation, Query } from '@nestjs/graphql';
import { Public, SignedIn } from '../auth/access/access-rules.js';
import { CurrentUser } from '../auth/access/current-user.decorator.js';
import { BuiltInResolver, Input } from '../platform/graphql/built-in.js';
import type { GraphqlContext } from '../platform/graphql/context.js';
import { DeleteInput, DeletePayload } from '../platform/graphql/deletion.js';
import { Selected, Selection } from '../platform/graphql/selection.js';
import { User } from '../users/user.entity.js';
import { PostCreateInput, PostsArgs, PostsConnectionArgs, PostUpdateInput } from './post.inputs.js';
import { PostConnection, postIds, PostModel, PostPayload } from './post.model.js';
import { PostsQueries } from './posts.queries.js';
import { PostsService } from './posts.service.js';

@BuiltInResolver()
export class PostsResolver {
  constructor(
    private readonly queries: PostsQueries,
    private readonly service: PostsService,
  ) {}

  @Public()
  @Query(() => PostModel, { nullable: true, description: 'One post, or null.' })
  post(
    @Args('id', { type: () => ID }) id: string,
    @Context() context: GraphqlContext,
    @Selected() selection: Selection,
  ): Promise<PostModel | null> {
    return this.queries.byId(context, postIds.parse(id), selection);
  }

  @Public()
  @Query(() => [PostModel], { description: 'Posts, lowest id first.' })
  posts(@Input() args: PostsArgs, @Selected() selection: Selection): Promise<PostModel[]> {
    return this.queries.list(args, selection);
  }

  @Public()
  @Query(() => PostConnection, {
    description: 'Posts in pages, newest first, with filters and full-text search.',
  })
  postsConnection(
    @Input() args: PostsConnectionArgs,
    @Selected() selection: Selection,
  ): Promise<PostConnection> {
    return this.queries.connection(args, selection);
  }

  @SignedIn()
  @Mutation(() => PostPayload, { nullable: true, description: 'Publishes a post.' })
  async postCreate(@CurrentUser() actor: User, @Input('input') input: PostCreateInput): Promise<PostPayload> {
    return { post: await this.service.create(actor, input) };
  }

  @SignedIn()
  @Mutation(() => PostPayload, { nullable: true, description: 'Changes a post, for its author or an admin.' })
  async postUpdate(@CurrentUser() actor: User, @Input('input') input: PostUpdateInput): Promise<PostPayload> {
    return { post: await this.service.update(actor, input) };
  }

  @SignedIn()
  @Mutation(() => DeletePayload, {
    nullable: true,
    description: 'Deletes a post, for its author or an admin.',
  })
  async postDelete(@CurrentUser() actor: User, @Input('input') input: DeleteInput): Promise<DeletePayload> {
    const id = postIds.parse(input.id);
    await this.service.delete(actor, id);
    return { deletedId: postIds.format(id) };
  }
}
