import { DecimalType, Entity, Index, type Opt, PrimaryKey, Property } from '@mikro-orm/core';
import { ForeignKey } from '../../platform/database/foreign-key.js';
import { SqlIndex } from '../../platform/database/sql-index.js';
import { TimestampProperty } from '../../platform/database/timestamp-property.js';
import { User } from '../../users/user.entity.js';

@Entity({ tableName: 'fare_alerts' })
@Index({ name: 'fare_alerts_by_user', properties: ['userId'] })
@SqlIndex(
  'fare_alerts_waiting',
  '(airport_departure, airport_arrival, departs_on) where triggered_at is null',
)
export class FareAlert {
  @PrimaryKey({ type: 'integer' }) id!: number;
  @ForeignKey(() => User, {
    fieldName: 'user_id',
    foreignKeyName: 'fare_alerts_user_id_fkey',
    deleteRule: 'cascade',
  })
  userId!: number;
  @Property({ type: 'text' }) airportDeparture!: string;
  @Property({ type: 'text' }) airportArrival!: string;
  @Property({ type: 'date' }) departsOn!: string;
  @Property({ type: 'boolean', default: false }) roundTrip!: boolean;
  /** Null for a round trip with any return date. */
  @Property({ type: 'date', nullable: true }) returnsOn!: string | null;
  @Property({ type: new DecimalType('number'), precision: 15, scale: 3 }) below!: number;
  @Property({ type: 'text' }) currency!: string;

  /** The language of the mail: the user is not there to ask when it is sent. */
  @Property({ type: 'text' }) locale!: string;
  @TimestampProperty() createdAt: Opt<Date> = new Date();
  @TimestampProperty({ nullable: true }) triggeredAt: Opt<Date> | null = null;
}
