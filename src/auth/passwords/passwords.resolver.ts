import type { Type } from '@nestjs/common';
import { Args, ArgsType, Context, Field } from '@nestjs/graphql';
import { BuiltInResolver, Input } from '../../platform/graphql/built-in.js';
import type { GraphqlContext } from '../../platform/graphql/context.js';
import { Catalogue } from '../../platform/i18n/catalogue.js';
import { Public, SignedIn } from '../access/access-rules.js';
import { WhileEnrolling } from '../access/caller-marks.js';
import { CurrentViewer } from '../access/current-user.decorator.js';
import { LinkPayloads } from '../links/link-payloads.js';
import type { Mount } from '../mounting/mount.js';
import { type AccountPayload, type MessagePayload, own, signedOut } from '../mounting/payloads.js';
import type { Viewer } from '../viewer.js';
import { CurrentVisit, type Visit, visitOf } from '../visit.js';
import { CURRENT_PASSWORD, CurrentPasswordService } from './current-password.service.js';
import { PasswordsService } from './passwords.service.js';

@ArgsType()
class NewPasswordArgs {
  @Field() password!: string;
  @Field() passwordConfirmation!: string;
}

@ArgsType()
class ResetArgs extends NewPasswordArgs {
  @Field() resetPasswordToken!: string;
}

@ArgsType()
class ChangeArgs extends NewPasswordArgs {
  @Field(() => String, { nullable: true, description: CURRENT_PASSWORD }) currentPassword?: string | null;
}

export function passwordsResolver(mount: Mount): Type {
  @BuiltInResolver()
  class PasswordsResolver {
    constructor(
      private readonly passwords: PasswordsService,
      private readonly currentPassword: CurrentPasswordService,
      private readonly payloads: LinkPayloads,
      private readonly catalogue: Catalogue,
    ) {}

    @Public()
    @mount.mutation(
      'sendPasswordResetWithToken',
      ['message'],
      'Mails a link to reset the password. The answer is the same whether or not the address has an account.',
    )
    async sendReset(
      @Args('email') email: string,
      @Args('redirectUrl') redirectUrl: string,
      @CurrentVisit() visit: Visit,
    ): Promise<MessagePayload> {
      await this.passwords.sendReset(email, redirectUrl, visit);
      return { message: this.catalogue.text(this.catalogue.localeFor(visit.acceptLanguage), 'RESET_SENT') };
    }

    @Public()
    @WhileEnrolling()
    @mount.mutation(
      'updatePasswordWithToken',
      ['authenticatable', 'optionalCredentials'],
      'Sets a new password with the token from a reset mail, ends every session, revokes API keys and lifts a lock. It does not sign in.',
    )
    async reset(
      @Input() args: ResetArgs,
      @CurrentViewer() viewer: Viewer | null,
      @Context() context: GraphqlContext,
    ): Promise<AccountPayload> {
      const account = await this.passwords.reset(args.resetPasswordToken, args, visitOf(context));
      return viewer?.account.id === account.id ? signedOut(context, account) : this.payloads.of(account);
    }

    @SignedIn()
    @WhileEnrolling()
    @mount.query(
      'hasPassword',
      () => Boolean,
      'Whether the caller has a password, and may use it. If not, a recent sign-in stands in for `currentPassword`.',
    )
    hasPassword(@CurrentViewer() viewer: Viewer): Promise<boolean> {
      return this.currentPassword.existsFor(viewer);
    }

    @SignedIn()
    @mount.mutation(
      'changePassword',
      ['authenticatable'],
      'Changes the password or sets the first, and ends every session but the caller’s.',
    )
    async change(
      @CurrentViewer() viewer: Viewer,
      @Input() args: ChangeArgs,
      @CurrentVisit() visit: Visit,
    ): Promise<AccountPayload> {
      return own(await this.passwords.change(viewer, args, visit));
    }
  }
  return PasswordsResolver;
}
