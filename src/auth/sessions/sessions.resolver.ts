import type { Type } from '@nestjs/common';
import { Args, Context, Field, ObjectType } from '@nestjs/graphql';
import { BuiltInResolver } from '../../platform/graphql/built-in.js';
import type { GraphqlContext } from '../../platform/graphql/context.js';
import { DateTimeScalar } from '../../platform/graphql/scalars.js';
import { SignedIn } from '../access/access-rules.js';
import { WhileEnrolling } from '../access/caller-marks.js';
import { CurrentViewer } from '../access/current-user.decorator.js';
import type { Mount } from '../mounting/mount.js';
import { type AccountPayload, signedIn } from '../mounting/payloads.js';
import type { Viewer } from '../viewer.js';
import { visitOf } from '../visit.js';
import { setViewer } from './response-headers.js';
import { SessionsService } from './sessions.service.js';

@ObjectType('Session', { description: 'A signed-in device.' })
export class SessionModel {
  @Field() client!: string;
  @Field({ description: 'Whether it is the one that asks.' }) current!: boolean;
  @Field(() => String, { nullable: true, description: 'At sign-in.' }) ip?: string | null;
  @Field(() => String, { nullable: true }) userAgent?: string | null;
  @Field(() => DateTimeScalar) createdAt!: Date;
  @Field(() => DateTimeScalar, { description: 'To within a minute.' }) lastUsedAt!: Date;
  @Field(() => DateTimeScalar) expiresAt!: Date;
}

export function sessionsResolver(mount: Mount): Type {
  @BuiltInResolver()
  class SessionsResolver {
    constructor(private readonly sessions: SessionsService) {}

    @SignedIn()
    @mount.query(
      'sessions',
      () => [SessionModel],
      'The caller’s signed-in devices, most recently used first.',
    )
    async list(@CurrentViewer() viewer: Viewer): Promise<SessionModel[]> {
      const sessions = await this.sessions.list(viewer.account.id);
      return sessions.map((session) => ({ ...session, current: session.id === viewer.sessionId }));
    }

    @SignedIn()
    @WhileEnrolling()
    @mount.mutation(
      'refreshSession',
      ['credentials'],
      'Replaces this session’s token by one with a new expiry.',
    )
    async refresh(
      @CurrentViewer() viewer: Viewer,
      @Context() context: GraphqlContext,
    ): Promise<AccountPayload> {
      return signedIn(context, await this.sessions.refresh(viewer));
    }

    @SignedIn()
    @mount.mutation(
      'revokeSessions',
      ['revoked'],
      'Signs out one device, or without `client` all but the caller’s.',
    )
    async revoke(
      @CurrentViewer() viewer: Viewer,
      @Args('client', { type: () => String, nullable: true }) client: string | null | undefined,
      @Context() context: GraphqlContext,
    ): Promise<{ revoked: number }> {
      const revoked = await this.sessions.revoke(viewer, client, visitOf(context));
      if (client === viewer.client) setViewer(context, null);
      return { revoked };
    }
  }
  return SessionsResolver;
}
