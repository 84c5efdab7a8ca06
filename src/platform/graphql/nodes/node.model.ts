import { Field, ID, InterfaceType } from '@nestjs/graphql';

@InterfaceType({
  description:
    'Anything with an id. A user’s id is its number; every other id has a prefix, as in `post_17`.',
  resolveType: (node: { __typename: string }) => node.__typename,
})
export abstract class Node {
  @Field(() => ID) id!: number;
}
