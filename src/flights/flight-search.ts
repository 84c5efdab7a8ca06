import { ArgsType, Field, InputType } from '@nestjs/graphql';
import sql from 'sql-template-tag';
import type { Condition } from '../platform/database/conditions.js';
import { invalidField } from '../platform/errors/app-error.js';
import { FieldProblems } from '../platform/errors/field-problems.js';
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

  @Field(() => Boolean, {
    nullable: true,
    description:
      'Round trips, or one-way fares. Without it a list has both, and a statistic uses the one-way fares if any match.',
  })
  roundTrip?: boolean | null;

  @Field(() => DateScalar, { nullable: true, description: 'Round trips that come back on this date.' })
  returnsOn?: string | null;

  @Field(() => DateTimeScalar, { nullable: true, description: 'The first UTC day of `recordedAt`.' })
  startDate?: Date | null;

  @Field(() => DateTimeScalar, { nullable: true, description: 'The last UTC day of `recordedAt`, included.' })
  endDate?: Date | null;
}

/** Conditions on `flights f`. */
export function searchConditions(search: FlightSearch): Condition[] {
  return [...tripConditions(search), ...recordedAtConditions(search), departsAtCondition(search)];
}

/** The route and its dates, as conditions on `flights f` or `fare_summaries f`. */
export function tripConditions(search: FlightSearch): Condition[] {
  const { airportDeparture, airportArrival, departsAt, departsOn, roundTrip, returnsOn } = search;
  checkTrip(search, new FieldProblems()).throwIfAny();
  return [
    sql`f.airport_departure = ${airportDeparture} and f.airport_arrival = ${airportArrival}`,
    departsAt != null && onDateOf(airportDeparture, departsAt),
    departsOn != null && sql`f.departs_on = ${departsOn}`,
    roundTrip === true && sql`f.returns_on is not null`,
    roundTrip === false && sql`f.returns_on is null`,
    returnsOn != null && sql`f.returns_on = ${returnsOn}`,
  ];
}

/** The first and last UTC day of `recordedAt`, as far as the search names them. */
export function observedDays({ startDate, endDate }: FlightSearch): { first?: string; last?: string } {
  const first = startDate?.toISOString().slice(0, 10);
  const last = endDate?.toISOString().slice(0, 10);
  if (first && last && last < first) throw invalidField('endDate', 'BEFORE_START_DATE');
  return { first, last };
}

export function recordedAtConditions(search: FlightSearch): Condition[] {
  const { first, last } = observedDays(search);
  return [
    first !== undefined && sql`f.recorded_at >= ${`${first}T00:00:00Z`}`,
    last !== undefined && sql`f.recorded_at <= ${`${last}T23:59:59.999Z`}`,
  ];
}

export function departsAtCondition({ departsAt }: FlightSearch): Condition {
  if (departsAt == null) return false;
  return isPlausibleInstant(departsAt.getTime())
    ? sql`f.departs_at = ${departsAt.toISOString()}`
    : sql`false`;
}

/** Naming the local date too makes a departure's snapshots one run of the index. */
function onDateOf(airport: string, departsAt: Date): Condition {
  const instant = departsAt.getTime();
  if (!isPlausibleInstant(instant)) return sql`false`;
  const date = new Date(localDay(findAirport(airport)!.timeZone, instant)).toISOString().slice(0, 10);
  return sql`f.departs_on = ${date}`;
}

export function checkTrip(
  { departsOn, roundTrip, returnsOn }: Pick<FlightSearch, 'departsOn' | 'roundTrip' | 'returnsOn'>,
  problems: FieldProblems,
): FieldProblems {
  if (returnsOn == null) return problems;
  if (roundTrip === false) problems.add('returnsOn', 'NOT_FOR_ONE_WAY');
  else if (departsOn != null && returnsOn < departsOn) problems.add('returnsOn', 'BEFORE_DEPARTURE');
  return problems;
}
