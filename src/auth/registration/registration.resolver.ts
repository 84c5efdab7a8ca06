import type { Type } from '@nestjs/common';
import { ArgsType, Context, Field } from '@nestjs/graphql';
import { BuiltInResolver, Input } from '../../platform/graphql/built-in.js';
import type { GraphqlContext } from '../../platform/graphql/context.js';
import { Public } from '../access/access-rules.js';
import type { Mount } from '../mounting/mount.js';
import { type AccountPayload, admitted } from '../mounting/payloads.js';
import { visitOf } from '../visit.js';
import { RegistrationService } from './registration.service.js';

@ArgsType()
class RegisterArgs {
  @Field() email!: string;
  @Field() password!: string;
  @Field() passwordConfirmation!: string;
  @Field(() => String, { nullable: true, description: 'The page that the confirmation mail links to.' })
  confirmUrl?: string | null;
}

export function registrationResolver(mount: Mount): Type {
  const { profileArguments } = mount.options;
  @ArgsType()
  class Args extends RegisterArgs {}
  profileArguments?.declareOn(Args);

  @BuiltInResolver()
  class RegistrationResolver {
    constructor(private readonly registrations: RegistrationService) {}

    @Public()
    @mount.mutation(
      'register',
      ['authenticatable', 'optionalCredentials'],
      'Creates an account, and signs it in unless its address must be confirmed first.',
    )
    async register(@Input() args: Args, @Context() context: GraphqlContext): Promise<AccountPayload> {
      const { email, password, passwordConfirmation, confirmUrl } = args;
      const registration = {
        email,
        password,
        passwordConfirmation,
        confirmUrl,
        ...profileArguments?.read(args),
      };
      return admitted(context, await this.registrations.register(registration, visitOf(context)));
    }
  }
  return RegistrationResolver;
}
