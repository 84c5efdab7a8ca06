import { Field, ID, InputType, ObjectType } from '@nestjs/graphql';

@InputType()
export class DeleteInput {
  @Field(() => ID) id!: string;
}

@ObjectType()
export class DeletePayload {
  @Field(() => ID) deletedId!: string;
}
