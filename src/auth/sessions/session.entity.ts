import { Entity, Index, type Opt, PrimaryKey, Property, Unique } from '@mikro-orm/core';
import { randomBytes, randomUUID } from 'node:crypto';
import { SqlIndex } from '../../platform/database/sql-index.js';
import { TimestampProperty } from '../../platform/database/timestamp-property.js';

/** One signed-in device. A token is good only while its session exists. */
@Entity({ tableName: 'sessions' })
@Unique({ name: 'sessions_kind_account_id_client_key', properties: ['kind', 'accountId', 'client'] })
@Index({ name: 'sessions_expiry', properties: ['expiresAt'] })
@SqlIndex('sessions_imported', '(client) where imported_tokens is not null')
export class Session {
  @PrimaryKey({ type: 'uuid' }) id: Opt<string> = randomUUID();
  @Property({ type: 'text' }) kind!: string;
  /** No foreign key: `kind` says which table it is in. */
  @Property({ type: 'integer' }) accountId!: number;

  /** The name that clients know the session by. */
  @Property({ type: 'text' }) client: Opt<string> = randomBytes(16).toString('base64url');

  /** The account's email when the session began: a client may still send it after a change of address. */
  @Property({ type: 'text' }) uid!: string;

  /** Counts the session's tokens. Each token carries its number. */
  @Property({ type: 'integer', default: 0 }) generation: Opt<number> = 0;

  /** What is known of the tokens that graphql_devise issued to this device. */
  @Property({ type: 'array', nullable: true }) importedTokens?: string[] | null;

  /** The id of the provider that it came through, if any. */
  @Property({ type: 'text', nullable: true }) ssoProvider?: string | null;

  @Property({ type: 'text', nullable: true }) ip?: string | null;
  @Property({ type: 'text', nullable: true }) userAgent?: string | null;
  @TimestampProperty() createdAt: Opt<Date> = new Date();

  @TimestampProperty({ nullable: true }) reauthenticatedAt?: Date | null;

  /** When the newest token was issued. */
  @TimestampProperty() issuedAt: Opt<Date> = new Date();
  @TimestampProperty() lastUsedAt: Opt<Date> = new Date();
  @TimestampProperty() expiresAt!: Date;
}
