import { Injectable, type Type } from '@nestjs/common';
import { Field } from '@nestjs/graphql';
import sql, { type Sql } from 'sql-template-tag';
import type { AccountListing, AdminView } from '../auth/administration/admin-view.js';
import type { ProfileReader } from '../auth/administration/invitations.service.js';
import type { Selection } from '../platform/graphql/selection.js';
import { AddedInputs } from './custom/added-inputs.js';
import { changedValues, completed, newValues } from './custom/added-values.js';
import type { UserShape } from './custom/user-shape.js';
import { maySeePrivateFields, PRIVATE } from './private-field.js';
import { checkedProfile } from './profile.js';
import { UserConnection, UserModel, UserPayload } from './user.model.js';
import { UsersQueries } from './users.queries.js';

@Injectable()
class UserListing implements AccountListing {
  readonly names = [sql`concat_ws(' ', u.first_name, u.last_name)`];

  constructor(private readonly queries: UsersQueries) {}

  columns(selection: Selection): Sql {
    return this.queries.columns.list(selection);
  }
}

/** The admins' operations show users as every other operation does. */
export function userAdminView(shape: UserShape): AdminView {
  return {
    type: UserModel,
    privacy: { description: PRIVATE, allows: maySeePrivateFields },
    connection: UserConnection,
    payload: UserPayload,
    listing: UserListing,
    profile: {
      declareOn: (inputType) => declareProfile(shape, inputType),
      readerOf: (input) => profileReader(shape, input),
    },
  };
}

// All optional, even those that a new user needs, so that the address is enough to invite again.
function declareProfile(shape: UserShape, inputType: Type): void {
  for (const name of ['firstName', 'lastName'])
    Field(() => String, { nullable: true })(inputType.prototype as object, name);
  AddedInputs(shape.fieldsAtCreation)(inputType);
}

function profileReader(shape: UserShape, input: object): ProfileReader {
  const fields = shape.fieldsAtCreation;
  return (problems, stored) => {
    const names = checkedProfile(problems, input);
    if (stored) return { ...names, ...changedValues(fields, problems, input, stored) };
    return { ...names, ...completed(shape, problems, newValues(fields, problems, input)) };
  };
}
