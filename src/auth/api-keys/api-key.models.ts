import { Field, ID, InputType, ObjectType } from '@nestjs/graphql';
import { DateTimeScalar } from '../../platform/graphql/scalars.js';

@ObjectType('ApiKey', { description: 'Lets a program call some operations as its owner.' })
export class ApiKeyModel {
  @Field(() => ID) id!: string;
  @Field() name!: string;
  @Field(() => [String]) operations!: string[];
  @Field(() => DateTimeScalar) createdAt!: Date;
  @Field(() => DateTimeScalar, { nullable: true }) expiresAt!: Date | null;
  @Field(() => DateTimeScalar, { nullable: true, description: 'To within a minute.' })
  lastUsedAt!: Date | null;
}

@InputType()
export class ApiKeyCreateInput {
  @Field() name!: string;
  @Field(() => [String], {
    description:
      'The root fields that it may call, such as flightsRecord. It never has more rights than its owner has at the time.',
  })
  operations!: string[];
  @Field(() => DateTimeScalar, { nullable: true, description: 'By default, never.' })
  expiresAt?: Date | null;
}
