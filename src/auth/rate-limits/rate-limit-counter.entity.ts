import { Entity, PrimaryKey, Property } from '@mikro-orm/core';
import { TimestampProperty } from '../../platform/database/timestamp-property.js';

/** The attempts of one window. `RateLimiter` counts them with SQL. */
@Entity({ tableName: 'rate_limits' })
export class RateLimitCounter {
  @PrimaryKey({ type: 'text' }) key!: string;
  @Property({ type: 'integer' }) count!: number;
  @TimestampProperty() expiresAt!: Date;
}
