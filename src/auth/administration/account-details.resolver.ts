import { applyDecorators, type Type } from '@nestjs/common';
import { Context, Parent, ResolveField, type ReturnTypeFunc } from '@nestjs/graphql';
import { BuiltInResolver } from '../../platform/graphql/built-in.js';
import type { GraphqlContext } from '../../platform/graphql/context.js';
import { Cost, ListSize } from '../../platform/graphql/limits/cost-hints.js';
import { DateTimeScalar } from '../../platform/graphql/scalars.js';
import { ADMIN_OPERATIONS, type OperationName } from '../mounting/account-options.js';
import type { Mount } from '../mounting/mount.js';
import { SecondFactorsModel } from '../second-factors/second-factors.resolver.js';
import { SessionModel } from '../sessions/sessions.resolver.js';
import { callerOf } from '../viewer.js';
import { AccountDetails } from './account-details.js';
import type { AdminView } from './admin-view.js';

// A value that a loader fetches takes about as long as an object.
const LOADED_COST = 10;
// The default of AUTH_MAX_DEVICES.
const USUAL_MOST_SESSIONS = 10;

interface Row {
  id: number;
}

/** These fields check the caller themselves, so no path to an account can go around them. */
export function accountDetailsResolver(mount: Mount, { type, privacy }: AdminView): Type {
  const options = { nullable: true, description: privacy?.description };
  const isHidden = (account: Row, context: GraphqlContext): boolean =>
    privacy !== undefined && !privacy.allows(account, context);
  const fieldWith = (operations: readonly OperationName[], fieldType: ReturnTypeFunc): MethodDecorator =>
    mount.fieldFor(operations, ResolveField(fieldType, options));
  // Skipping either frees the field's name, and skipping `sessions` frees the type's.
  const sessionsField = mount.isBuiltIn('sessions')
    ? fieldWith(['endSessions'], () => [SessionModel])
    : applyDecorators();

  @BuiltInResolver(() => type)
  class AccountDetailsResolver {
    constructor(private readonly details: AccountDetails) {}

    @Cost(LOADED_COST)
    @fieldWith(ADMIN_OPERATIONS, () => DateTimeScalar)
    disabledAt(@Parent() account: Row, @Context() context: GraphqlContext): Promise<string | null> | null {
      if (isHidden(account, context)) return null;
      return this.details.disabledAt.load(context, account.id);
    }

    @Cost(LOADED_COST)
    @ListSize(USUAL_MOST_SESSIONS)
    @sessionsField
    async sessions(
      @Parent() account: Row,
      @Context() context: GraphqlContext,
    ): Promise<SessionModel[] | null> {
      if (isHidden(account, context)) return null;
      const sessions = await this.details.sessions.load(context, account.id);
      const currentId = callerOf(context)?.sessionId;
      return sessions!.map((session) => ({ ...session, current: session.id === currentId }));
    }

    @Cost(LOADED_COST)
    @fieldWith(['secondFactors', 'clearSecondFactors'], () => SecondFactorsModel)
    secondFactors(
      @Parent() account: Row,
      @Context() context: GraphqlContext,
    ): Promise<SecondFactorsModel | null> | null {
      if (isHidden(account, context)) return null;
      return this.details.secondFactors.load(context, account.id);
    }
  }
  return AccountDetailsResolver;
}
