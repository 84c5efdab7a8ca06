import { applyDecorators } from '@nestjs/common';
import { Field, type ReturnTypeFunc } from '@nestjs/graphql';
import { DEFAULT_KIND } from '../auth/account-kind.js';
import { callerOfKind, isOwn, viewerOfKind } from '../auth/viewer.js';
import type { GraphqlContext } from '../platform/graphql/context.js';
import { Computed } from '../platform/graphql/plain-rows.js';
import { isSelfOrAdmin, type User } from './user.entity.js';

export const PRIVATE = 'Null to anyone but the user and admins.';

export function maySeePrivateFields(user: { id: number }, context: GraphqlContext): boolean {
  const viewer = viewerOfKind<User>(context, DEFAULT_KIND);
  if (viewer && isSelfOrAdmin(viewer.account, user.id)) return true;
  // Whoever must still enrol sees their own, and has none of an admin's rights.
  return callerOfKind(context, DEFAULT_KIND)?.account.id === user.id || isOwn(user);
}

/** Null to anyone but the user and admins. The field checks for itself, so no path to a user can go around it. */
export function PrivateField(type: ReturnTypeFunc): PropertyDecorator {
  return (target, property) =>
    applyDecorators(
      Field(type, { nullable: true, description: PRIVATE }),
      Computed((user: User, context) =>
        maySeePrivateFields(user, context) ? user[property as keyof User] : null,
      ),
    )(target, property);
}
