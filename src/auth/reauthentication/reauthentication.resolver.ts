import type { Type } from '@nestjs/common';
import { ArgsType, Context, Field } from '@nestjs/graphql';
import { BuiltInResolver, Input } from '../../platform/graphql/built-in.js';
import type { GraphqlContext } from '../../platform/graphql/context.js';
import { SignedIn } from '../access/access-rules.js';
import { WhileEnrolling } from '../access/caller-marks.js';
import { CurrentViewer } from '../access/current-user.decorator.js';
import type { Mount } from '../mounting/mount.js';
import { type AccountPayload, signedIn } from '../mounting/payloads.js';
import type { Viewer } from '../viewer.js';
import { visitOf } from '../visit.js';
import { type PasswordProof, ReauthenticationService } from './reauthentication.service.js';

@ArgsType()
class ReauthenticateArgs implements PasswordProof {
  @Field() currentPassword!: string;
  @Field(() => String, { nullable: true, description: 'From the authenticator app, if the account has one.' })
  code?: string | null;
}

export function reauthenticationResolver(mount: Mount): Type {
  @BuiltInResolver()
  class ReauthenticationResolver {
    constructor(private readonly reauthentication: ReauthenticationService) {}

    @SignedIn()
    @WhileEnrolling()
    @mount.mutation(
      'reauthenticate',
      ['credentials'],
      'Proves the caller’s identity again, after RECENT_PROOF_REQUIRED. The session gets a new token, and the old one stops working.',
    )
    async reauthenticate(
      @CurrentViewer() viewer: Viewer,
      @Input() proof: ReauthenticateArgs,
      @Context() context: GraphqlContext,
    ): Promise<AccountPayload> {
      return signedIn(context, await this.reauthentication.withPassword(viewer, proof, visitOf(context)));
    }
  }
  return ReauthenticationResolver;
}
