import { Field, Int, ObjectType } from '@nestjs/graphql';
import type { Viewer } from '../viewer.js';
import { unixSeconds } from './session-tokens.js';

@ObjectType({
  description: 'Send `accessToken` as a bearer token, or the headers `access-token`, `client` and `uid`.',
})
export class Credential {
  @Field({ description: 'A JWT. Empty if the session is in a cookie.' }) accessToken!: string;
  @Field({ description: 'Names the session.' }) client!: string;
  @Field({ description: 'The account’s email.' }) uid!: string;
  @Field(() => Int, { description: 'In Unix seconds.' }) expiry!: number;
  @Field() tokenType!: string;
}

export function credentialOf({ token, client, account, expiresAt }: Viewer): Credential {
  return {
    accessToken: token,
    client,
    uid: account.email,
    expiry: unixSeconds(expiresAt),
    tokenType: 'Bearer',
  };
}
