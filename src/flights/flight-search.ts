import { ArgsType, Field, InputType } from '@nestjs/graphql';
import sql from 'sql-template-tag';
import type { Condition } from '../platform/database/conditions.js';
import { invalidField } from '../platform/errors/app-error.js';
import { DateScalar, DateTimeScalar } from '../platform/graphql/scalars.js';
import { AirportCodeScalar } from './airports/airport-code.scalar.js';
import { findAirport } from './airports/airports.js';
import { localDay } from './airports/local-time.js';
import { isPlausibleInstant } from './observations/observation.js';

@ArgsType()
@InputType({ isAbstract: true })
export class FlightSearch {
  @Field(() => AirportCodeScalar) airportDeparture!: string;
  @Field(() => AirportCodeScalar) airportArrival!: string;

  @Field(() => DateTimeScalar, { nullable: true, description: 'One exact departure.' })
  departsAt?: Date | null;

  @Field(() => DateScalar, { nullable: true, description: 'A date at the departure airport.' })
  departsOn?: string | null;

  @Field(() => DateTimeScalar, { nullable: true, description: 'The first UTC day of `recordedAt`.' })
  startDate?: Date | null;

  @Field(() => DateTimeScalar, { nullable: true, description: 'The last UTC day of `recordedAt`, included.' })
  endDate?: Date | null;
}

/** Conditions on `flights f`. */
export function searchConditions(search: FlightSearch): Condition[] {
  const { airportDeparture, airportArrival, departsAt, departsOn } = search;
  const firstDay = search.startDate?.toISOString().slice(0, 10);
  const lastDay = search.endDate?.toISOString().slice(0, 10);
  if (firstDay && lastDay && lastDay < firstDay) throw invalidField('endDate', 'BEFORE_START_DATE');
  return [
    sql`f.airport_departure = ${airportDeparture} and f.airport_arrival = ${airportArrival}`,
    departsAt != null && oneDeparture(airportDeparture, departsAt),
    departsOn != null && sql`f.departs_on = ${departsOn}`,
    firstDay !== undefined && sql`f.recorded_at >= ${`${firstDay}T00:00:00Z`}`,
    lastDay !== undefined && sql`f.recorded_at <= ${`${lastDay}T23:59:59.999Z`}`,
  ];
}

/** Naming the local date too makes the departure's snapshots one run of the index. */
function oneDeparture(airport: string, departsAt: Date): Condition {
  const instant = departsAt.getTime();
  if (!isPlausibleInstant(instant)) return sql`false`;
  const date = new Date(localDay(findAirport(airport)!.timeZone, instant)).toISOString().slice(0, 10);
  return sql`f.departs_on = ${date} and f.departs_at = ${departsAt.toISOString()}`;
}
