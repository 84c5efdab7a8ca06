import { Entity, Index, type Opt, PrimaryKey, Property } from '@mikro-orm/core';
import { randomUUID } from 'node:crypto';
import { TimestampProperty } from '../../platform/database/timestamp-property.js';

/** Lets a program call some operations as its owner. Only the key's digest is stored. */
@Entity({ tableName: 'api_keys' })
@Index({ name: 'api_keys_by_account', properties: ['kind', 'accountId'] })
export class ApiKey {
  @PrimaryKey({ type: 'uuid' }) id: Opt<string> = randomUUID();
  @Property({ type: 'text' }) kind!: string;
  @Property({ type: 'integer' }) accountId!: number;
  @Property({ type: 'text' }) name!: string;
  @Property({ type: 'text', unique: true }) digest!: string;
  /** The names of root fields. */
  @Property({ type: 'array' }) operations!: string[];
  /** That of the session that made it, which may stand in for a second factor. */
  @Property({ type: 'text', nullable: true }) ssoProvider?: string | null;
  @TimestampProperty() createdAt: Opt<Date> = new Date();
  @TimestampProperty({ nullable: true }) expiresAt: Opt<Date> | null = null;
  @TimestampProperty({ nullable: true }) lastUsedAt: Opt<Date> | null = null;
}
