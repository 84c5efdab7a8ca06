import type { Type } from '@nestjs/common';
import { Args, Context, Field, ObjectType } from '@nestjs/graphql';
import { BuiltInResolver } from '../../platform/graphql/built-in.js';
import type { GraphqlContext } from '../../platform/graphql/context.js';
import { Public, SignedIn } from '../access/access-rules.js';
import { CurrentViewer } from '../access/current-user.decorator.js';
import type { Mount } from '../mounting/mount.js';
import { type AccountPayload, signedIn } from '../mounting/payloads.js';
import type { Viewer } from '../viewer.js';
import { CurrentVisit, type Visit, visitOf } from '../visit.js';
import { PasskeyLoginService } from './passkey-login.service.js';

@ObjectType({ isAbstract: true })
class RequestOptionsPayload {
  @Field({ description: 'JSON, for `PublicKeyCredential.parseRequestOptionsFromJSON`.' }) options!: string;
}

export function passkeyLoginResolver(mount: Mount): Type {
  @BuiltInResolver()
  class PasskeyLoginResolver {
    constructor(private readonly login: PasskeyLoginService) {}

    @Public()
    @mount.mutation(
      'passkeyChallenge',
      RequestOptionsPayload,
      'Gives the options for using a passkey. With a session, or the `challenge` of SECOND_FACTOR_REQUIRED, they list that account’s passkeys.',
    )
    async begin(
      @Args('challenge', { type: () => String, nullable: true }) challenge: string | null | undefined,
      @CurrentViewer() viewer: Viewer | null,
      @CurrentVisit() visit: Visit,
    ): Promise<RequestOptionsPayload> {
      return { options: await this.login.begin(challenge ?? undefined, viewer, visit) };
    }

    @Public()
    @mount.mutation(
      'passkeyLogin',
      ['authenticatable', 'credentials'],
      'Signs in with a passkey alone. `credential` is the JSON of the browser’s answer.',
    )
    async logIn(
      @Args('credential') credential: string,
      @Context() context: GraphqlContext,
    ): Promise<AccountPayload> {
      return signedIn(context, await this.login.logIn(credential, visitOf(context)));
    }

    @Public()
    @mount.mutation(
      'completeLoginWithPasskey',
      ['authenticatable', 'credentials'],
      'Finishes a sign-in after SECOND_FACTOR_REQUIRED, with a passkey.',
    )
    async completeLogin(
      @Args('challenge') challenge: string,
      @Args('credential') credential: string,
      @Context() context: GraphqlContext,
    ): Promise<AccountPayload> {
      return signedIn(context, await this.login.completeLogin(challenge, credential, visitOf(context)));
    }

    @SignedIn()
    @mount.mutation(
      'reauthenticateWithPasskey',
      ['credentials'],
      'Proves the caller’s identity again, with a passkey. The session gets a new token.',
    )
    async reauthenticate(
      @CurrentViewer() viewer: Viewer,
      @Args('credential') credential: string,
      @Context() context: GraphqlContext,
    ): Promise<AccountPayload> {
      return signedIn(context, await this.login.reauthenticate(viewer, credential, visitOf(context)));
    }
  }
  return PasskeyLoginResolver;
}
