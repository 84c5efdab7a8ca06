import { Args, Context, Int, Query } from '@nestjs/graphql';
import { Public, SignedIn } from '../auth/access/access-rules.js';
import { WhileEnrolling } from '../auth/access/caller-marks.js';
import { CurrentUser } from '../auth/access/current-user.decorator.js';
import { BuiltInResolver, Input } from '../platform/graphql/built-in.js';
import type { GraphqlContext } from '../platform/graphql/context.js';
import { PageArgs } from '../platform/graphql/paging/connection.js';
import { Selected, Selection } from '../platform/graphql/selection.js';
import { User } from './user.entity.js';
import { UsersArgs } from './user.inputs.js';
import { UserConnection, UserModel } from './user.model.js';
import { UsersQueries } from './users.queries.js';

@BuiltInResolver()
export class UsersResolver {
  constructor(private readonly queries: UsersQueries) {}

  @SignedIn()
  @WhileEnrolling()
  @Query(() => UserModel, { nullable: true, description: 'The signed-in user.' })
  me(@CurrentUser() user: User): UserModel {
    return user;
  }

  @Public()
  @Query(() => UserModel, { nullable: true, description: 'One user, or null.' })
  user(
    @Args('id', { type: () => Int }) id: number,
    @Context() context: GraphqlContext,
  ): Promise<UserModel | null> {
    return this.queries.byId.load(context, id);
  }

  @Public()
  @Query(() => [UserModel], { description: 'Users, lowest id first.' })
  users(@Input() args: UsersArgs, @Selected() selection: Selection): Promise<UserModel[]> {
    return this.queries.list(args, selection);
  }

  @Public()
  @Query(() => UserConnection, { description: 'Users in pages, lowest id first.' })
  usersConnection(@Input() args: PageArgs, @Selected() selection: Selection): Promise<UserConnection> {
    return this.queries.connection(args, selection);
  }
}
