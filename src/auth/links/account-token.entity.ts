import { Entity, Index, type Opt, PrimaryKey, Property } from '@mikro-orm/core';
import { createHash, randomBytes } from 'node:crypto';
import { TimestampProperty } from '../../platform/database/timestamp-property.js';

export type TokenPurpose = 'confirmation' | 'reset' | 'unlock';

/** The registration that created an account, whose password and most of whose profile the account has. */
export interface FirstRegistration {
  storedProperties: string[];
  /** The rest. */
  profile: Record<string, unknown>;
}

/** A later registration of an unconfirmed address. The account has nothing of it until its link is used. */
export interface RepeatedRegistration {
  passwordHash: string;
  profile: Record<string, unknown>;
}

export function isRepeated(registration: AccountToken['registration']): registration is RepeatedRegistration {
  return registration != null && 'passwordHash' in registration;
}

/** The token of a mailed link, good for one purpose, one address and one use. Only its digest is stored. */
@Entity({ tableName: 'account_tokens' })
@Index({ name: 'account_tokens_by_account', properties: ['kind', 'accountId'] })
export class AccountToken {
  @PrimaryKey({ type: 'text' }) digest!: string;
  @Property({ type: 'text' }) kind!: string;
  @Property({ type: 'integer' }) accountId!: number;
  @Property({ type: 'text' }) purpose!: TokenPurpose;
  @Property({ type: 'text' }) email!: string;
  @TimestampProperty() expiresAt!: Date;

  /** What the link confirms, where confirmation is required. */
  @Property({ type: 'json', nullable: true }) registration?: FirstRegistration | RepeatedRegistration | null;
  @Property({ type: 'boolean', default: false }) isResent: Opt<boolean> = false;
}

export function randomToken(): string {
  return randomBytes(32).toString('base64url');
}

/** Tokens are random, so a fast hash protects them as well as a slow one. */
export function tokenDigest(token: string): string {
  return createHash('sha256').update(token).digest('base64url');
}
