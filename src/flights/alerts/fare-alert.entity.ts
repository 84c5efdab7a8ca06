import { DecimalType, Entity, type Opt, PrimaryKey, Property } from '@mikro-orm/core';
import { TimestampProperty } from '../../platform/database/timestamp-property.js';

@Entity({ tableName: 'fare_alerts' })
export class FareAlert {
  @PrimaryKey({ type: 'integer' }) id!: number;
  @Property({ type: 'integer' }) userId!: number;
  @Property({ type: 'text' }) airportDeparture!: string;
  @Property({ type: 'text' }) airportArrival!: string;
  @Property({ type: 'date' }) departsOn!: string;
  @Property({ type: new DecimalType('number'), precision: 15, scale: 3 }) below!: number;
  @Property({ type: 'text' }) currency!: string;

  /** The language of the mail: the user is not there to ask when it is sent. */
  @Property({ type: 'text' }) locale!: string;
  @TimestampProperty() createdAt: Opt<Date> = new Date();
  @TimestampProperty({ nullable: true }) triggeredAt: Opt<Date> | null = null;
}
