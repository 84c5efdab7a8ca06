import type { Type } from '@nestjs/common';
import { Field, ID, ObjectType } from '@nestjs/graphql';
import sql, { type Sql } from 'sql-template-tag';
import type { GraphqlContext } from '../../platform/graphql/context.js';
import { CountedConnectionOf } from '../../platform/graphql/paging/connection.js';
import { DateTimeScalar, type Timestamp } from '../../platform/graphql/scalars.js';
import type { Selection } from '../../platform/graphql/selection.js';
import type { ProfileReader } from './invitations.service.js';

/** What a search reads of a kind's table, whose alias is `u`. */
export abstract class AccountListing {
  /** Searched beside the address. */
  abstract readonly names: Sql[];
  abstract columns(selection: Selection): Sql;
}

/** How the admins' operations show the accounts of one kind. */
export interface AdminView {
  /** It is given the fields `disabledAt`, `sessions` and `secondFactors`. */
  type: Type;
  /** Who may read those, if others than admins can reach the type. */
  privacy?: { description: string; allows(account: { id: number }, context: GraphqlContext): boolean };
  connection: Type;
  /** Has the account under the kind's name. */
  payload: Type;
  listing: Type<AccountListing>;
  /** An invitation's fields for the kind's own columns. */
  profile?: { declareOn(inputType: Type): void; readerOf(input: object): ProfileReader };
}

class CommonListing extends AccountListing {
  readonly names = [];

  columns(): Sql {
    return sql`u.id, u.email, u.confirmed_at as "confirmedAt", u.locked_at as "lockedAt",
      u.current_sign_in_at as "currentSignInAt", u.created_at as "createdAt"`;
  }
}

// Nest puts a type that a field names into every schema of the process, so each must be declared once.
const commonViews = new Map<string, AdminView>();

/** Shows what every kind has. The kind's own `type` is for its owners, and may have neither an id nor a rule for admins. */
export function commonAdminView(kind: string, typeName: string): AdminView {
  if (!commonViews.has(kind)) commonViews.set(kind, declareCommonView(kind, typeName));
  return commonViews.get(kind)!;
}

function declareCommonView(kind: string, typeName: string): AdminView {
  @ObjectType(typeName, { description: 'An account, as those who administer it see it.' })
  class Administered {
    @Field(() => ID) id!: number;
    @Field() email!: string;
    @Field(() => DateTimeScalar, { nullable: true }) confirmedAt!: Timestamp | null;
    @Field(() => DateTimeScalar, { nullable: true }) lockedAt!: Timestamp | null;
    @Field(() => DateTimeScalar, { nullable: true }) currentSignInAt!: Timestamp | null;
    @Field(() => DateTimeScalar) createdAt!: Timestamp;
  }

  @ObjectType(`${typeName}Connection`)
  class Connection extends CountedConnectionOf(typeName, Administered) {}

  class Payload {}
  Field(() => Administered)(Payload.prototype, kind);
  ObjectType(`${typeName}Payload`)(Payload);

  return { type: Administered, connection: Connection, payload: Payload, listing: CommonListing };
}
