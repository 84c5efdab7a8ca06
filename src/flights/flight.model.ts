import { Field, Float, Int, ObjectType, registerEnumType } from '@nestjs/graphql';
import { IdField, IdFormat } from '../platform/graphql/nodes/id-format.js';
import { Node } from '../platform/graphql/nodes/node.model.js';
import { ConnectionOf } from '../platform/graphql/paging/connection.js';
import { Computed, PlainRows } from '../platform/graphql/plain-rows.js';
import { DateScalar, DateTimeScalar, type Timestamp } from '../platform/graphql/scalars.js';
import { PartOf } from '../platform/graphql/schema/feature-types.js';
import { AirportCodeScalar } from './airports/airport-code.scalar.js';
import { FlightClass } from './flight-class.js';

export const flightIds = new IdFormat('flight_', Number.MAX_SAFE_INTEGER);

registerEnumType(FlightClass, {
  name: 'FlightClass',
  valuesMap: { SAVER: { description: 'Basic economy.' } },
});

const nullable = true;

@ObjectType('Flight', {
  implements: () => Node,
  description: 'One observation of a flight’s fare. Durations are minutes, and amounts are in `currency`.',
})
@PlainRows('Flight')
@PartOf('flights')
export class FlightModel {
  @IdField(flightIds) id!: number;
  @Field(() => String) airline!: string;

  @Field(() => String, {
    nullable,
    description: 'Null where the source has none, as with most real sources.',
  })
  flightNumber!: string | null;

  @Field(() => DateTimeScalar, { description: 'When the fare was seen.' }) recordedAt!: Timestamp;
  @Field(() => DateTimeScalar) departsAt!: Timestamp;
  @Field(() => DateTimeScalar, { nullable }) arrivesAt!: Timestamp | null;

  @Field(() => DateScalar, {
    nullable,
    description:
      'Null for a one-way fare. A round trip’s times, stops and durations are those of the way out.',
  })
  returnsOn!: string | null;

  @Field(() => AirportCodeScalar) airportDeparture!: string;
  @Field(() => AirportCodeScalar) airportArrival!: string;
  @Field(() => Float) totalPrice!: number;

  @Field(() => Float, { description: 'The same as `totalPrice`.' })
  @Computed((flight: FlightModel) => flight.totalPrice)
  price?: number;

  @Field(() => String, { description: 'An ISO 4217 code.' }) currency!: string;
  @Field(() => Float, { nullable }) baseFare!: number | null;
  @Field(() => Float, { nullable, description: 'Taxes and fees.' }) fees!: number | null;
  @Field(() => FlightClass, { nullable }) flightClass!: FlightClass | null;
  @Field(() => Boolean, { nullable }) isNonstop!: boolean | null;
  @Field(() => Int, { nullable }) stops!: number | null;
  @Field(() => Int, { nullable, description: 'In `distanceUnit`.' }) distance!: number | null;
  @Field(() => String, { nullable }) distanceUnit!: string | null;
  @Field(() => Int, { nullable, description: 'Time in the air.' }) duration!: number | null;
  @Field(() => Int, { nullable }) layoverDuration!: number | null;
  @Field(() => Int, { nullable, description: 'With layovers.' }) totalTravelDuration!: number | null;
  @Field(() => [String], { nullable }) baggagePolicy!: string[] | null;
  @Field(() => Boolean, { nullable }) refundable!: boolean | null;
  @Field(() => Boolean, { nullable }) ticketChangesAllowed!: boolean | null;
  @Field(() => Boolean, { nullable }) canSelectSeat!: boolean | null;
  @Field(() => String, { nullable }) boarding!: string | null;
  @Field(() => Float, { nullable }) firstBagFee!: number | null;
  @Field(() => Float, { nullable }) additionalFeePerBag!: number | null;
}

@ObjectType()
export class FlightConnection extends ConnectionOf('Flight', FlightModel) {}
