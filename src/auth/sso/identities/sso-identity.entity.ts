import type { Opt } from '@mikro-orm/core';
import { Entity, PrimaryKey, Property, Unique } from '@mikro-orm/core';
import { randomUUID } from 'node:crypto';
import { TimestampProperty } from '../../../platform/database/timestamp-property.js';

/** A person as a provider knows them, linked to their account. */
@Entity({ tableName: 'sso_identities' })
@Unique({ name: 'sso_identities_subject_unique', properties: ['kind', 'provider', 'issuer', 'subject'] })
@Unique({ name: 'sso_identities_account_unique', properties: ['kind', 'accountId', 'provider'] })
export class SsoIdentity {
  @PrimaryKey({ type: 'uuid' }) id: Opt<string> = randomUUID();
  @Property({ type: 'text' }) kind!: string;
  @Property({ type: 'integer' }) accountId!: number;
  @Property({ type: 'text' }) provider!: string;
  /** A provider's id can be pointed at another directory, whose subjects are other people. */
  @Property({ type: 'text' }) issuer!: string;
  @Property({ type: 'text' }) subject!: string;

  /** As at the latest sign-in. */
  @Property({ type: 'text', nullable: true }) email?: string | null;
  /** Whether the provider then vouched for that address. */
  @Property({ type: 'boolean' }) isVouched!: boolean;

  @TimestampProperty() createdAt: Opt<Date> = new Date();
  @TimestampProperty() lastUsedAt: Opt<Date> = new Date();
}
