import { Entity, type Opt, PrimaryKey, Property } from '@mikro-orm/core';
import { TimestampProperty } from '../../platform/database/timestamp-property.js';

/** An account's authenticator app, and the recovery codes that stand in for it. Changed under the account's row lock. */
@Entity({ tableName: 'totp_factors' })
export class TotpFactor {
  @PrimaryKey({ type: 'text' }) kind!: string;
  @PrimaryKey({ type: 'integer' }) accountId!: number;

  /** Base32, encrypted by `SecretCipher`. Null until the first enrolment is confirmed. */
  @Property({ type: 'text', nullable: true }) secret: Opt<string> | null = null;
  /** The same for an enrolment that has begun. It takes the place of `secret` when it is confirmed. */
  @Property({ type: 'text', nullable: true }) pendingSecret: Opt<string> | null = null;
  @TimestampProperty({ nullable: true }) enabledAt: Opt<Date> | null = null;

  /** The 30-second step of the last code that was used. Only later ones are accepted. */
  @Property({ type: 'integer', default: 0 }) lastStep: Opt<number> = 0;

  /** The unused ones: digests, or bcrypt hashes from devise-two-factor. */
  @Property({ type: 'array' }) recoveryCodes!: string[];

  /** Wrong codes in a row. Only a right code clears it: no password, unlock link or reset does. */
  @Property({ type: 'integer', default: 0 }) failedAttempts: Opt<number> = 0;
  @TimestampProperty({ nullable: true }) blockedUntil: Opt<Date> | null = null;
}
