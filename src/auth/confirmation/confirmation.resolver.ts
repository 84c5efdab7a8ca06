import type { Type } from '@nestjs/common';
import { Args, ArgsType, Context, Field } from '@nestjs/graphql';
import { BuiltInResolver, Input } from '../../platform/graphql/built-in.js';
import type { GraphqlContext } from '../../platform/graphql/context.js';
import { Catalogue } from '../../platform/i18n/catalogue.js';
import { Public, SignedIn } from '../access/access-rules.js';
import { WhileEnrolling } from '../access/caller-marks.js';
import { CurrentUser, CurrentViewer } from '../access/current-user.decorator.js';
import { Account } from '../account.entity.js';
import { LinkPayloads } from '../links/link-payloads.js';
import type { Mount } from '../mounting/mount.js';
import { type AccountPayload, type MessagePayload, own, signedIn } from '../mounting/payloads.js';
import { CURRENT_PASSWORD } from '../passwords/current-password.service.js';
import type { Viewer } from '../viewer.js';
import { CurrentVisit, type Visit, visitOf } from '../visit.js';
import { ConfirmationService } from './confirmation.service.js';
import { EmailChangeService } from './email-change.service.js';

@ArgsType()
class ConfirmArgs {
  @Field() confirmationToken!: string;

  @Field(() => String, {
    nullable: true,
    description: 'Proof that the account is the caller’s: its password, or the one given at this sign-up.',
  })
  password?: string | null;

  @Field(() => Boolean, {
    nullable: true,
    description:
      'Refuses to confirm without `password` or that account’s session, as AUTH_STRICT always does.',
  })
  requireProof?: boolean | null;
}

@ArgsType()
class ChangeEmailArgs {
  @Field(() => String, { nullable: true, description: CURRENT_PASSWORD }) currentPassword?: string | null;
  @Field() email!: string;
  @Field(() => String, { nullable: true }) confirmUrl?: string | null;
}

export function confirmationResolver(mount: Mount): Type {
  @BuiltInResolver()
  class ConfirmationResolver {
    constructor(
      private readonly confirmation: ConfirmationService,
      private readonly emailChange: EmailChangeService,
      private readonly payloads: LinkPayloads,
      private readonly catalogue: Catalogue,
    ) {}

    @Public()
    @WhileEnrolling()
    @mount.mutation(
      'confirmRegistrationWithToken',
      ['authenticatable', 'optionalCredentials'],
      'Confirms an address with the token from its mail, and signs in unless the account is locked or has a second factor.',
    )
    async confirm(
      @Input() { confirmationToken, password, requireProof }: ConfirmArgs,
      @CurrentUser() caller: Account | null,
      @Context() context: GraphqlContext,
    ): Promise<AccountPayload> {
      const proof = { password, requireProof, signedInAs: caller?.id };
      const { account, viewer } = await this.confirmation.confirm(confirmationToken, proof, visitOf(context));
      return viewer ? signedIn(context, viewer) : this.payloads.of(account);
    }

    @Public()
    @mount.mutation(
      'resendConfirmationWithToken',
      ['message'],
      'Mails another confirmation link. The answer is the same whether or not the address awaits one.',
    )
    async resend(
      @Args('email') email: string,
      @Args('confirmUrl') confirmUrl: string,
      @CurrentVisit() visit: Visit,
    ): Promise<MessagePayload> {
      await this.confirmation.resend(email, confirmUrl, visit);
      return {
        message: this.catalogue.text(this.catalogue.localeFor(visit.acceptLanguage), 'CONFIRMATION_SENT'),
      };
    }

    @SignedIn()
    @mount.mutation(
      'changeEmail',
      ['authenticatable'],
      'Mails a link to a new address and tells the old one. The address changes once the link is used.',
    )
    async changeEmail(
      @CurrentViewer() viewer: Viewer,
      @Input() args: ChangeEmailArgs,
      @CurrentVisit() visit: Visit,
    ): Promise<AccountPayload> {
      return own(await this.emailChange.request(viewer, args, visit));
    }
  }
  return ConfirmationResolver;
}
