import { Entity, PrimaryKey, Property } from '@mikro-orm/core';
import { createHash } from 'node:crypto';
import { TimestampProperty } from '../../database/timestamp-property.js';

export type TokenPurpose = 'confirmation' | 'reset' | 'unlock';

/** The token of a mailed link, good for one purpose, one address and one use. Only its digest is stored. */
@Entity({ tableName: 'account_tokens' })
export class AccountToken {
  @PrimaryKey({ type: 'text' }) digest!: string;
  @Property({ type: 'text' }) kind!: string;
  @Property({ type: 'integer' }) accountId!: number;
  @Property({ type: 'text' }) purpose!: TokenPurpose;
  @Property({ type: 'text' }) email!: string;
  @TimestampProperty() expiresAt!: Date;
}

/** Tokens are random, so a fast hash protects them as well as a slow one. */
export function tokenDigest(token: string): string {
  return createHash('sha256').update(token).digest('base64url');
}
