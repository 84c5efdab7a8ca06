import { BigIntType, Entity, Index, type Opt, PrimaryKey, Property } from '@mikro-orm/core';
import { randomUUID } from 'node:crypto';
import { TimestampProperty } from '../../platform/database/timestamp-property.js';

/** A WebAuthn credential. Its binary values are in base64url. */
@Entity({ tableName: 'passkeys' })
@Index({ name: 'passkeys_by_account', properties: ['kind', 'accountId'] })
export class Passkey {
  @PrimaryKey({ type: 'uuid' }) id: Opt<string> = randomUUID();
  @Property({ type: 'text' }) kind!: string;
  @Property({ type: 'integer' }) accountId!: number;
  @Property({ type: 'text' }) name!: string;
  @Property({ type: 'text', unique: true }) credentialId!: string;
  /** What the authenticator knows the account by. */
  @Property({ type: 'text' }) userHandle!: string;
  @Property({ type: 'text' }) publicKey!: string;
  @Property({ type: new BigIntType('number') }) counter!: number;
  @Property({ type: 'array' }) transports!: string[];
  @TimestampProperty() createdAt: Opt<Date> = new Date();
  @TimestampProperty({ nullable: true }) lastUsedAt: Opt<Date> | null = null;
}
