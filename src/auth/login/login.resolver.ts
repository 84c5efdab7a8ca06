import type { Type } from '@nestjs/common';
import { Args, Context } from '@nestjs/graphql';
import { BuiltInResolver } from '../../platform/graphql/built-in.js';
import type { GraphqlContext } from '../../platform/graphql/context.js';
import { Public } from '../access/access-rules.js';
import { WhileEnrolling } from '../access/caller-marks.js';
import { CurrentViewer } from '../access/current-user.decorator.js';
import type { Mount } from '../mounting/mount.js';
import { type AccountPayload, signedIn, signedOut } from '../mounting/payloads.js';
import { SessionsService } from '../sessions/sessions.service.js';
import type { Viewer } from '../viewer.js';
import { visitOf } from '../visit.js';
import { LoginService } from './login.service.js';

export function loginResolver(mount: Mount): Type {
  @BuiltInResolver()
  class LoginResolver {
    constructor(
      private readonly logins: LoginService,
      private readonly sessions: SessionsService,
    ) {}

    @Public()
    @mount.mutation('login', ['authenticatable', 'credentials'], 'Signs in, as a new device.')
    async login(
      @Args('email') email: string,
      @Args('password') password: string,
      @Context() context: GraphqlContext,
    ): Promise<AccountPayload> {
      return signedIn(context, await this.logins.logIn({ email, password }, visitOf(context)));
    }

    // Public, because the gem's clients expect a missing session to be this operation's own error.
    @Public()
    @WhileEnrolling()
    @mount.mutation('logout', ['authenticatable'], 'Ends this device’s session.')
    async logout(
      @CurrentViewer() viewer: Viewer | null,
      @Context() context: GraphqlContext,
    ): Promise<AccountPayload> {
      return signedOut(context, await this.sessions.logOut(viewer, visitOf(context)));
    }
  }
  return LoginResolver;
}
