import type { Type } from '@nestjs/common';
import { Args, Context, Field, ID, ObjectType } from '@nestjs/graphql';
import { BuiltInResolver } from '../../platform/graphql/built-in.js';
import type { GraphqlContext } from '../../platform/graphql/context.js';
import { DateTimeScalar } from '../../platform/graphql/scalars.js';
import { Public, SignedIn } from '../access/access-rules.js';
import { WhileEnrolling } from '../access/caller-marks.js';
import { CurrentUser, CurrentViewer } from '../access/current-user.decorator.js';
import { Account } from '../account.entity.js';
import { Mount } from '../mounting/mount.js';
import type { AccountPayload } from '../mounting/payloads.js';
import { signedIn } from '../mounting/payloads.js';
import type { Viewer } from '../viewer.js';
import type { Visit } from '../visit.js';
import { CurrentVisit, visitOf } from '../visit.js';
import { IdentitiesService } from './identities/identities.service.js';
import { ProviderRules } from './providers/provider-rules.js';
import { speaksFor } from './providers/sso-providers.js';
import type { Departure } from './sso-login.service.js';
import { SsoLoginService } from './sso-login.service.js';

@ObjectType('SsoProvider', { description: 'An identity provider that accounts can sign in through.' })
class SsoProviderModel {
  @Field(() => ID) id!: string;
  @Field() name!: string;
  @Field({ description: 'Whether it is the only way in for the addresses of its domains.' })
  required!: boolean;
}

@ObjectType('SsoIdentity', { description: 'A person as a provider knows them.' })
class SsoIdentityModel {
  @Field(() => ID) id!: string;
  @Field(() => ID) providerId!: string;
  @Field(() => String, { nullable: true, description: 'Null if the server no longer has the provider.' })
  providerName?: string;
  @Field(() => String, { nullable: true, description: 'As the provider last gave it.' }) email?:
    string | null;
  @Field(() => DateTimeScalar) createdAt!: Date;
  @Field(() => DateTimeScalar) lastUsedAt!: Date;
}

@ObjectType({ isAbstract: true })
class DeparturePayload implements Departure {
  @Field({ description: 'Send the browser here.' }) url!: string;
  @Field({ description: 'Keep this until the browser is back, and give it with the code.' })
  verifier!: string;
}

@ObjectType({ isAbstract: true })
class UnlinkPayload {
  @Field(() => ID) deletedId!: string;
}

export function ssoResolver(mount: Mount): Type {
  @BuiltInResolver()
  class SsoResolver {
    constructor(
      private readonly rules: ProviderRules,
      private readonly login: SsoLoginService,
      private readonly identities: IdentitiesService,
    ) {}

    @Public()
    @mount.query('ssoProviders', () => [SsoProviderModel], 'With `email`, those that speak for its domain.')
    providers(
      @Args('email', { type: () => String, nullable: true }) email?: string | null,
    ): SsoProviderModel[] {
      const matching = this.rules.providers.filter((provider) => email == null || speaksFor(provider, email));
      // The rest of a provider's entry, with its secrets, stays away from plugins and middleware.
      return matching.map(({ id, name, required }) => ({ id, name, required }));
    }

    @Public()
    @mount.mutation(
      'ssoBegin',
      DeparturePayload,
      'Starts a sign-in through a provider. The browser comes back to `redirectUrl` with `ssoCode` or `ssoError`. With a session, it links an identity to that account, or proves one that is linked.',
    )
    begin(
      @Args('provider', { type: () => ID }) provider: string,
      @Args('redirectUrl') redirectUrl: string,
      @CurrentViewer() viewer: Viewer | null,
      @CurrentVisit() visit: Visit,
    ): Promise<DeparturePayload> {
      return this.login.begin(provider, redirectUrl, viewer, visit);
    }

    @Public()
    @mount.mutation(
      'ssoComplete',
      ['authenticatable', 'credentials'],
      'Signs in with the `ssoCode` that the browser brought. A code lasts a minute, and works once.',
    )
    async complete(
      @Args('code') code: string,
      @Args('verifier') verifier: string,
      @Context() context: GraphqlContext,
    ): Promise<AccountPayload> {
      return signedIn(context, await this.login.complete(code, verifier, visitOf(context)));
    }

    @SignedIn()
    @WhileEnrolling()
    @mount.query(
      'ssoIdentities',
      () => [SsoIdentityModel],
      'The caller’s identities at providers, oldest first.',
    )
    async list(@CurrentUser() account: Account): Promise<SsoIdentityModel[]> {
      const identities = await this.identities.list(account);
      return identities.map(({ id, provider, email, createdAt, lastUsedAt }) => {
        const providerName = this.rules.find(provider)?.name;
        return { id, providerId: provider, providerName, email, createdAt, lastUsedAt };
      });
    }

    @SignedIn()
    @mount.mutation(
      'ssoUnlink',
      UnlinkPayload,
      'Unlinks an identity, unless it is the last way in, and signs out the other devices that came through it.',
    )
    async unlink(
      @CurrentViewer() viewer: Viewer,
      @Args('id', { type: () => ID }) id: string,
      @CurrentVisit() visit: Visit,
    ): Promise<UnlinkPayload> {
      await this.identities.unlink(viewer, id, visit);
      return { deletedId: id };
    }
  }
  return SsoResolver;
}
