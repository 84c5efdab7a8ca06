import { ArgsType, Field, InputType, ObjectType } from '@nestjs/graphql';
import { UserModel } from '../user.model.js';

@InputType()
export class SignInInput {
  @Field() email!: string;
  @Field() password!: string;
}

@InputType()
export class UserInputType extends SignInInput {
  @Field() firstName!: string;
  @Field() lastName!: string;
}

@InputType()
export class RegisterUserInput extends UserInputType {
  @Field(() => String, { nullable: true }) phone?: string | null;
}

@InputType()
export class SignOutInput {
  @Field({ nullable: true, description: 'Accepted for Relay clients, and ignored.' })
  clientMutationId?: string;
}

@ArgsType()
export class RegisterUserArgs {
  @Field(() => RegisterUserInput, { nullable: true }) input?: RegisterUserInput | null;
  @Field(() => UserInputType, { nullable: true }) registrationDetails?: UserInputType | null;
}

@ArgsType()
export class SignInArgs {
  @Field(() => SignInInput, { nullable: true }) input?: SignInInput | null;
  @Field(() => String, { nullable: true }) email?: string | null;
  @Field(() => String, { nullable: true }) password?: string | null;
}

@ArgsType()
export class SignOutArgs {
  @Field(() => SignOutInput, { nullable: true }) input?: SignOutInput | null;
}

@ObjectType({ isAbstract: true })
export class Outcome {
  @Field({ nullable: true }) user?: UserModel;
  @Field() success!: boolean;
  @Field(() => [String]) errors!: string[];
}

@ObjectType()
export class RegisterUserPayload extends Outcome {
  @Field({ nullable: true, deprecationReason: 'Use user.email.' }) email?: string;
  @Field(() => String, { nullable: true, deprecationReason: 'Use user.firstName.' }) firstName?:
    string | null;
  @Field(() => String, { nullable: true, deprecationReason: 'Use user.lastName.' }) lastName?: string | null;
}

@ObjectType()
export class SignInPayload extends Outcome {
  @Field({ nullable: true }) authenticationToken?: string;
}

@ObjectType()
export class SignOutPayload extends Outcome {}
