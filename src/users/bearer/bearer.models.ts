import type { Type } from '@nestjs/common';
import { ArgsType, Field, InputType, ObjectType } from '@nestjs/graphql';
import { AddedInputs } from '../custom/added-inputs.js';
import type { UserShape } from '../custom/user-shape.js';
import { UserModel } from '../user.model.js';

@InputType()
export class SignInInput {
  @Field() email!: string;
  @Field() password!: string;
}

@InputType({ isAbstract: true })
export class UserInputType extends SignInInput {
  @Field() firstName!: string;
  @Field() lastName!: string;
}

@InputType({ isAbstract: true })
export class RegisterUserInput extends UserInputType {
  @Field(() => String, { nullable: true }) phone?: string | null;
}

@InputType()
export class SignOutInput {
  @Field({ nullable: true, description: 'Accepted for Relay clients, and ignored.' })
  clientMutationId?: string;
}

export interface RegisterUserArgs {
  input?: RegisterUserInput | null;
  registrationDetails?: UserInputType | null;
}

/** Made for each application, whose added fields both inputs have. */
export function registerUserArgs({ fieldsAtRegistration }: UserShape): Type<RegisterUserArgs> {
  @InputType('RegisterUserInput')
  @AddedInputs(fieldsAtRegistration, (field) => field.isRequired)
  class WithPhone extends RegisterUserInput {}

  @InputType('UserInputType')
  @AddedInputs(fieldsAtRegistration, (field) => field.isRequired)
  class WithoutPhone extends UserInputType {}

  @ArgsType()
  class Args implements RegisterUserArgs {
    @Field(() => WithPhone, { nullable: true }) input?: WithPhone | null;
    @Field(() => WithoutPhone, { nullable: true }) registrationDetails?: WithoutPhone | null;
  }
  return Args;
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
  @Field({ nullable: true, description: 'For `userCompleteLogin`, if the account has a second factor.' })
  challenge?: string;
  @Field(() => [String], { nullable: true, description: 'With `challenge`: TOTP, PASSKEY or both.' })
  secondFactors?: string[];
}

@ObjectType()
export class SignOutPayload extends Outcome {}
