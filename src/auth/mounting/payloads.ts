import type { Type } from '@nestjs/common';
import { Field, Int, ObjectType } from '@nestjs/graphql';
import { forbidden } from '../../platform/errors/app-error.js';
import type { GraphqlContext } from '../../platform/graphql/context.js';
import type { Account } from '../account.entity.js';
import { withoutCookieToken } from '../cookies/cookie-transport.js';
import { Credential, credentialOf } from '../sessions/credential.model.js';
import { setViewer } from '../sessions/response-headers.js';
import { type Admission, asOwn, callerOf, type Viewer } from '../viewer.js';

export interface AccountPayload {
  authenticatable: Account;
  credentials?: Credential;
}

export interface MessagePayload {
  message: string;
}

export type PayloadField = 'authenticatable' | 'credentials' | 'optionalCredentials' | 'message' | 'revoked';

/** Payload types are made per kind of account, because their names and their `authenticatable` differ. */
export function payloadType(name: string, fields: PayloadField[] | Type, accountType: Type): Type {
  if (!Array.isArray(fields)) {
    @ObjectType(name)
    class NamedPayload extends fields {}
    return NamedPayload;
  }

  class Payload {}
  const declarations: Record<PayloadField, [string, PropertyDecorator]> = {
    authenticatable: ['authenticatable', Field(() => accountType)],
    credentials: ['credentials', Field(() => Credential)],
    optionalCredentials: ['credentials', Field(() => Credential, { nullable: true })],
    message: ['message', Field(() => String)],
    revoked: ['revoked', Field(() => Int)],
  };
  for (const [property, declare] of fields.map((field) => declarations[field]))
    declare(Payload.prototype, property);
  ObjectType(name)(Payload);
  return Payload;
}

export function own(account: Account): AccountPayload {
  return { authenticatable: asOwn(account) };
}

export function signedIn(context: GraphqlContext, viewer: Viewer): Required<AccountPayload> {
  if (callerOf(context)?.apiKey) throw forbidden('NOT_FOR_THIS_KEY');
  setViewer(context, viewer);
  return {
    authenticatable: asOwn(viewer.account),
    credentials: credentialOf(withoutCookieToken(context, viewer)),
  };
}

export function admitted(context: GraphqlContext, { account, viewer }: Admission): AccountPayload {
  return viewer ? signedIn(context, viewer) : own(account);
}

export function signedOut(context: GraphqlContext, account: Account): AccountPayload {
  setViewer(context, null);
  return own(account);
}
