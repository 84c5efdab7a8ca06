import { ArgsType, Field, InputType, Int } from '@nestjs/graphql';
import { CURRENT_PASSWORD } from '../auth/passwords/current-password.service.js';
import { ListArgs } from '../platform/graphql/paging/list-args.js';
import { Role } from './user.entity.js';

@ArgsType()
export class UsersArgs extends ListArgs {
  @Field(() => Int, { nullable: true }) id?: number | null;
}

@InputType({ isAbstract: true })
class NamesInput {
  @Field(() => String, { nullable: true }) firstName?: string | null;
  @Field(() => String, { nullable: true }) lastName?: string | null;
}

@InputType({ isAbstract: true })
export class UserCreateInput extends NamesInput {
  @Field() email!: string;
}

@InputType({ isAbstract: true })
export class UserUpdateInput extends NamesInput {
  @Field(() => Int, { nullable: true, description: 'The caller, unless given.' }) id?: number | null;
  @Field(() => String, { nullable: true }) phone?: string | null;
  @Field(() => Role, { nullable: true }) role?: Role | null;
}

@InputType()
export class UserDeleteInput {
  @Field(() => Int, { nullable: true, description: 'The caller, unless given.' }) id?: number | null;
  @Field(() => String, { nullable: true, description: CURRENT_PASSWORD }) currentPassword?: string | null;
}
