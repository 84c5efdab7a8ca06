import { Field, Int, ObjectType } from '@nestjs/graphql';
import { Cost } from '../platform/graphql/limits/cost-hints.js';
import { IdField, IdFormat } from '../platform/graphql/nodes/id-format.js';
import { Node } from '../platform/graphql/nodes/node.model.js';
import { CountedConnectionOf } from '../platform/graphql/paging/connection.js';
import { PlainRows } from '../platform/graphql/plain-rows.js';
import { DateTimeScalar, type Timestamp } from '../platform/graphql/scalars.js';
import { PartOf } from '../platform/graphql/schema/feature-types.js';
import type { UserModel } from '../users/user.model.js';

export const postIds = new IdFormat('post_');

@ObjectType('Post', { implements: () => Node })
@PlainRows('Post')
@PartOf('posts')
export class PostModel implements Node {
  @IdField(postIds) id!: number;
  @Field(() => Int) userId!: number;
  @Field() title!: string;
  @Field() @Cost(100) content!: string;
  @Field(() => DateTimeScalar) createdAt!: Timestamp;
  @Field(() => DateTimeScalar) updatedAt!: Timestamp;
  categoryId!: number | null;
  /** Present when the statement that read the post joined its author. */
  author?: UserModel;
}

@ObjectType()
export class PostConnection extends CountedConnectionOf('Post', PostModel) {}

@ObjectType()
export class PostPayload {
  @Field() post!: PostModel;
}
