import { ArgsType, Field, ID, InputType, Int } from '@nestjs/graphql';
import { PageArgs } from '../platform/graphql/paging/connection.js';
import { ListArgs } from '../platform/graphql/paging/list-args.js';

@ArgsType()
export class PostsArgs extends ListArgs {
  @Field(() => Int, { nullable: true }) userId?: number | null;
}

@ArgsType()
export class PostsConnectionArgs extends PageArgs {
  @Field(() => Int, { nullable: true }) userId?: number | null;
  @Field(() => ID, { nullable: true }) categoryId?: string | null;
  @Field(() => String, {
    nullable: true,
    description: 'Words, "a phrase", or, and -excluded, in the title or content.',
  })
  search?: string | null;
}

@InputType()
export class PostCreateInput {
  @Field({ description: '1 to 50 characters.' }) title!: string;
  @Field({ description: '1 to 50,000 characters.' }) content!: string;
  @Field(() => Int, { nullable: true, description: 'The caller, unless an admin names someone else.' })
  userId?: number | null;
  @Field(() => ID, { nullable: true }) categoryId?: string | null;
}

@InputType({
  description: 'A field that is left out stays as it is; a null `categoryId` clears the category.',
})
export class PostUpdateInput {
  @Field(() => ID) id!: string;
  @Field(() => String, { nullable: true }) title?: string | null;
  @Field(() => String, { nullable: true }) content?: string | null;
  @Field(() => ID, { nullable: true }) categoryId?: string | null;
}
