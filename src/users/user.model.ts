import { Field, ID, Int, ObjectType, registerEnumType } from '@nestjs/graphql';
import { DEFAULT_KIND } from '../auth/account-kind.js';
import { callerOfKind, isAddressee, isOwn } from '../auth/viewer.js';
import { forbidden } from '../platform/errors/app-error.js';
import type { GraphqlContext } from '../platform/graphql/context.js';
import { Cost } from '../platform/graphql/limits/cost-hints.js';
import { Node } from '../platform/graphql/nodes/node.model.js';
import { CountedConnectionOf } from '../platform/graphql/paging/connection.js';
import { Computed, PlainRows } from '../platform/graphql/plain-rows.js';
import { DateTimeScalar, type Timestamp } from '../platform/graphql/scalars.js';
import { maySeePrivateFields, PrivateField } from './private-field.js';
import { Role } from './user.entity.js';

registerEnumType(Role, { name: 'Role' });

@ObjectType('User', { implements: () => Node })
@PlainRows('User')
export class UserModel implements Node {
  @Field(() => ID) id!: number;
  @Field(() => String, { nullable: true }) firstName!: string | null;
  @Field(() => String, { nullable: true }) lastName!: string | null;

  @Field(() => String, { nullable: true })
  @Computed(({ firstName, lastName }: UserModel) => [firstName, lastName].filter(Boolean).join(' ') || null)
  fullName?: string;

  @Field({
    nullable: true,
    description: 'Null to anyone but the user and admins, unless PUBLIC_EMAILS is set.',
  })
  @Computed(visibleEmail)
  email!: string;

  @PrivateField(() => String) phone!: string | null;
  @PrivateField(() => Role) role!: Role;
  @PrivateField(() => DateTimeScalar) confirmedAt!: Timestamp | null;
  @PrivateField(() => String) unconfirmedEmail!: string | null;
  @PrivateField(() => DateTimeScalar) lockedAt!: Timestamp | null;
  @PrivateField(() => Int) signInCount!: number;
  @PrivateField(() => DateTimeScalar) currentSignInAt!: Timestamp | null;
  @PrivateField(() => DateTimeScalar) lastSignInAt!: Timestamp | null;
  @PrivateField(() => String) currentSignInIp!: string | null;
  @PrivateField(() => String) lastSignInIp!: string | null;

  @Field({
    nullable: true,
    description: 'The token of this request’s session. Asking for anyone else’s is an error.',
  })
  @Computed(ownToken)
  @Cost(300) // An error for every user but one.
  authenticationToken?: string;

  @Field(() => DateTimeScalar) createdAt!: Timestamp;
  @Field(() => DateTimeScalar) updatedAt!: Timestamp;
}

function visibleEmail(user: UserModel, context: GraphqlContext): string | null {
  const isVisible = context.settings.PUBLIC_EMAILS || maySeePrivateFields(user, context) || isAddressee(user);
  return isVisible ? user.email : null;
}

function ownToken(user: UserModel, context: GraphqlContext): string | null {
  const caller = callerOfKind(context, DEFAULT_KIND);
  if (caller?.account.id === user.id) return caller.apiKey ? null : caller.token;
  if (isOwn(user) || isAddressee(user)) return null;
  throw forbidden('NOT_YOUR_TOKEN');
}

@ObjectType()
export class UserConnection extends CountedConnectionOf('User', UserModel) {}

@ObjectType()
export class UserPayload {
  @Field() user!: UserModel;
}
