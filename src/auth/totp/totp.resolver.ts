import type { Type } from '@nestjs/common';
import { Args, Context, Field, ObjectType } from '@nestjs/graphql';
import { BuiltInResolver } from '../../platform/graphql/built-in.js';
import type { GraphqlContext } from '../../platform/graphql/context.js';
import { Public, SignedIn } from '../access/access-rules.js';
import { WhileEnrolling } from '../access/caller-marks.js';
import { CurrentViewer } from '../access/current-user.decorator.js';
import type { Mount } from '../mounting/mount.js';
import { type AccountPayload, own, signedIn } from '../mounting/payloads.js';
import { SecondStep } from '../second-factors/second-step.js';
import type { Viewer } from '../viewer.js';
import { CurrentVisit, type Visit, visitOf } from '../visit.js';
import { CodeChecker } from './code-checker.js';
import { type Enrolment, TotpService } from './totp.service.js';

@ObjectType({ isAbstract: true })
class EnrolmentPayload implements Enrolment {
  @Field({ description: 'Base32.' }) secret!: string;
  @Field({ description: 'The otpauth:// URI, for a QR code.' }) uri!: string;
}

@ObjectType({ isAbstract: true })
class RecoveryCodesPayload {
  @Field(() => [String], { description: 'Shown once. Each works once, in place of a code.' })
  recoveryCodes!: string[];
}

export function totpResolver(mount: Mount): Type {
  @BuiltInResolver()
  class TotpResolver {
    constructor(
      private readonly totp: TotpService,
      private readonly codes: CodeChecker,
      private readonly secondStep: SecondStep,
    ) {}

    @SignedIn()
    @WhileEnrolling()
    @mount.mutation(
      'totpBegin',
      EnrolmentPayload,
      'Makes a secret for an authenticator app. Nothing changes until it is confirmed.',
    )
    begin(@CurrentViewer() viewer: Viewer): Promise<EnrolmentPayload> {
      return this.totp.begin(viewer);
    }

    @SignedIn()
    @WhileEnrolling()
    @mount.mutation(
      'totpConfirm',
      RecoveryCodesPayload,
      'Turns the authenticator app on, in place of any earlier one. A first factor signs the other devices out.',
    )
    async confirm(
      @CurrentViewer() viewer: Viewer,
      @Args('code') code: string,
      @CurrentVisit() visit: Visit,
    ): Promise<RecoveryCodesPayload> {
      return { recoveryCodes: await this.totp.confirm(viewer, code, visit) };
    }

    @SignedIn()
    @mount.mutation(
      'totpRemove',
      ['authenticatable'],
      'Removes the authenticator app and the recovery codes.',
    )
    async remove(@CurrentViewer() viewer: Viewer, @CurrentVisit() visit: Visit): Promise<AccountPayload> {
      return own(await this.totp.remove(viewer, visit));
    }

    @SignedIn()
    @mount.mutation(
      'replaceRecoveryCodes',
      RecoveryCodesPayload,
      'Makes new recovery codes, and voids the old.',
    )
    async replaceRecoveryCodes(
      @CurrentViewer() viewer: Viewer,
      @CurrentVisit() visit: Visit,
    ): Promise<RecoveryCodesPayload> {
      return { recoveryCodes: await this.totp.replaceRecoveryCodes(viewer, visit) };
    }

    @Public()
    @mount.mutation(
      'completeLogin',
      ['authenticatable', 'credentials'],
      'Finishes a sign-in after SECOND_FACTOR_REQUIRED. `code` is from the authenticator app, or a recovery code.',
    )
    async completeLogin(
      @Args('challenge') challenge: string,
      @Args('code') code: string,
      @Context() context: GraphqlContext,
    ): Promise<AccountPayload> {
      const visit = visitOf(context);
      return signedIn(
        context,
        await this.secondStep.complete(challenge, this.codes.answer(code, visit), visit),
      );
    }
  }
  return TotpResolver;
}
