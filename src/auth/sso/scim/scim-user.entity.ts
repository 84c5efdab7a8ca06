import { Entity, Index, PrimaryKey, Property } from '@mikro-orm/core';
import { normalizeEmail } from '../../emails/email-address.js';

/** What a provider has said about an account through SCIM. An account of its domains is a user without this, too. */
@Entity({ tableName: 'scim_users' })
@Index({ name: 'scim_users_by_user_name', properties: ['foldedUserName'] })
@Index({ name: 'scim_users_by_external_id', properties: ['externalId'] })
export class ScimUser {
  @PrimaryKey({ type: 'text' }) kind!: string;
  @PrimaryKey({ type: 'integer' }) accountId!: number;
  @PrimaryKey({ type: 'text' }) provider!: string;

  @Property({ type: 'text' }) userName!: string;
  /** For look-ups in any case. PostgreSQL's `lower` knows only ASCII under the C locale. */
  @Property({ type: 'text' }) foldedUserName!: string;
  @Property({ type: 'text', nullable: true }) externalId?: string | null;

  /** As the provider spelled it. Null if it sends no `emails`, and then the address follows `userName`. */
  @Property({ type: 'text', nullable: true }) email?: string | null;
  /** The provider's own word: an admin may have disabled or enabled the account since. */
  @Property({ type: 'text' }) state!: 'active' | 'inactive' | 'deleted';
}

/** Most are addresses, so two spellings of an address are one name. */
export function foldUserName(userName: string): string {
  return normalizeEmail(userName);
}
