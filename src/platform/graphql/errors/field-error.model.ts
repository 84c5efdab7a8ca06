import { Field, ObjectType } from '@nestjs/graphql';

@ObjectType({ description: 'One problem with one field of an input.' })
export class FieldError {
  @Field() field!: string;
  @Field({ description: 'A stable key, such as BLANK or TAKEN.' }) reason!: string;
  @Field() message!: string;
}
