import { Entity, Index, PrimaryKey, Property } from '@mikro-orm/core';
import { TimestampProperty } from '../../platform/database/timestamp-property.js';

export type ChallengePurpose = 'second factor' | 'passkey registration' | 'passkey assertion';

/** A random value that joins the two steps of a flow, for one purpose and one use. Only its digest is stored. */
@Entity({ tableName: 'challenges' })
@Index({ name: 'challenges_by_account', properties: ['kind', 'accountId'] })
export class Challenge {
  @PrimaryKey({ type: 'text' }) digest!: string;
  @Property({ type: 'text' }) kind!: string;
  /** Null while nobody has said who they are. */
  @Property({ type: 'integer', nullable: true }) accountId?: number | null;
  @Property({ type: 'text' }) purpose!: ChallengePurpose;
  /** Of a passkey that is being registered: the browser's answer does not repeat it. */
  @Property({ type: 'text', nullable: true }) userHandle?: string | null;
  /** Of a sign-in that began at a provider. */
  @Property({ type: 'uuid', nullable: true }) ssoIdentityId?: string | null;
  @TimestampProperty() expiresAt!: Date;
}
