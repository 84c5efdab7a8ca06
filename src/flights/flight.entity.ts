import { BigIntType, Entity, Enum, Index, PrimaryKey, Property, Unique } from '@mikro-orm/core';
import { TimestampProperty } from '../platform/database/timestamp-property.js';
import { FlightClass } from './flight-class.js';

const money = { type: 'decimal', precision: 15, scale: 3 } as const;
const nullable = true;

/** For reading through MikroORM. Rows are added only by ObservationsService, which sets the fingerprint. */
@Entity({ tableName: 'flights', readonly: true })
@Unique({
  name: 'flights_by_departure',
  properties: ['airportDeparture', 'airportArrival', 'departsOn', 'departsAt', 'recordedAt', 'fingerprint'],
})
@Index({
  name: 'flights_by_observation',
  properties: ['airportDeparture', 'airportArrival', 'recordedAt', 'id'],
})
export class Flight {
  @PrimaryKey({ type: new BigIntType('number'), generated: 'by default as identity' }) id!: number;
  @Property({ type: 'text' }) airline!: string;
  @Property({ type: 'text', nullable }) flightNumber!: string | null;
  @TimestampProperty() recordedAt!: Date;
  @TimestampProperty() departsAt!: Date;
  /** At the departure airport. */
  @Property({ type: 'date' }) departsOn!: string;
  @TimestampProperty({ nullable }) arrivesAt!: Date | null;
  @Property({ type: 'date', nullable }) returnsOn!: string | null;
  @Property({ type: 'text' }) airportDeparture!: string;
  @Property({ type: 'text' }) airportArrival!: string;
  @Property({ ...money }) totalPrice!: string;
  @Property({ type: 'text' }) currency!: string;
  @Property({ ...money, nullable }) baseFare!: string | null;
  @Property({ ...money, nullable }) fees!: string | null;
  @Enum({ items: () => FlightClass, nativeEnumName: 'flight_class', nullable })
  flightClass!: FlightClass | null;
  @Property({ type: 'boolean', nullable }) isNonstop!: boolean | null;
  @Property({ type: 'smallint', nullable }) stops!: number | null;
  @Property({ type: 'integer', nullable }) distance!: number | null;
  @Property({ type: 'text', nullable }) distanceUnit!: string | null;
  @Property({ type: 'smallint', nullable }) duration!: number | null;
  @Property({ type: 'smallint', nullable }) layoverDuration!: number | null;
  @Property({ type: 'smallint', nullable }) totalTravelDuration!: number | null;
  @Property({ type: 'array', nullable }) baggagePolicy!: string[] | null;
  @Property({ type: 'boolean', nullable }) refundable!: boolean | null;
  @Property({ type: 'boolean', nullable }) ticketChangesAllowed!: boolean | null;
  @Property({ type: 'boolean', nullable }) canSelectSeat!: boolean | null;
  @Property({ type: 'text', nullable }) boarding!: string | null;
  @Property({ ...money, nullable }) firstBagFee!: string | null;
  @Property({ ...money, nullable }) additionalFeePerBag!: string | null;
  /** A digest of the other values, by which the unique index finds duplicates. */
  @Property({ type: new BigIntType('string') }) fingerprint!: string;
}
