import { ResolveField } from '@nestjs/graphql';
import { BuiltInResolver } from '../platform/graphql/built-in.js';
import type { GraphqlContext } from '../platform/graphql/context.js';
import { UserModel } from '../users/user.model.js';
import { UsersQueries } from '../users/users.queries.js';
import { CategoriesQueries } from './categories/categories.queries.js';
import { CategoryModel } from './categories/category.model.js';
import { PostModel } from './post.model.js';

/** These run once per row. Without parameter decorators, Nest calls them directly rather than through its pipeline. */
@BuiltInResolver(() => PostModel)
export class PostRelationsResolver {
  constructor(
    private readonly users: UsersQueries,
    private readonly categories: CategoriesQueries,
  ) {}

  @ResolveField(() => UserModel)
  user(post: PostModel, _args: unknown, context: GraphqlContext): UserModel | Promise<UserModel | null> {
    return post.author ?? this.users.byId.load(context, post.userId);
  }

  @ResolveField(() => CategoryModel, { nullable: true })
  category(post: PostModel, _args: unknown, context: GraphqlContext): Promise<CategoryModel | null> | null {
    return post.categoryId === null ? null : this.categories.byId.load(context, post.categoryId);
  }
}
