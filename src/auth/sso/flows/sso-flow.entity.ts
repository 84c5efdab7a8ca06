import type { Opt } from '@mikro-orm/core';
import { Entity, PrimaryKey, Property } from '@mikro-orm/core';
import { TimestampProperty } from '../../../platform/database/timestamp-property.js';
import type { Person } from './person.js';

/** The session that began a flow, to link an identity to its account or to prove itself again. */
export interface FlowCaller {
  accountId: number;
  sessionId: string;
  hadRecentProof: boolean;
}

/** A sign-in on its way to a provider and back. Of what the browser and the client hold, only digests are stored. */
@Entity({ tableName: 'sso_flows' })
export class SsoFlow {
  @PrimaryKey({ type: 'text' }) stateDigest!: string;
  @Property({ type: 'text' }) kind!: string;
  @Property({ type: 'text' }) provider!: string;
  @Property({ type: 'text' }) verifierDigest!: string;
  @Property({ type: 'text' }) redirectUrl!: string;
  @Property({ type: 'text' }) nonce!: string;
  @Property({ type: 'text' }) pkceVerifier!: string;
  @Property({ type: 'json', nullable: true }) caller?: FlowCaller | null;

  /** Whether the browser has come back, with a good answer or a bad one. */
  @Property({ type: 'boolean', default: false }) isAnswered: Opt<boolean> = false;
  @Property({ type: 'text', nullable: true, unique: true }) codeDigest?: string | null;
  @Property({ type: 'json', nullable: true }) person?: Person | null;
  @TimestampProperty() expiresAt!: Date;
}
