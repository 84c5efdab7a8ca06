import { ArgsType, Field, InputType, Int } from '@nestjs/graphql';
import sql, { type Sql } from 'sql-template-tag';
import { type Condition, present } from '../platform/database/conditions.js';
import { FieldProblems } from '../platform/errors/field-problems.js';
import { ForwardPageArgs } from '../platform/graphql/paging/connection.js';
import { FlightClass } from './flight-class.js';
import { departsAtCondition, FlightSearch, recordedAtConditions, tripConditions } from './flight-search.js';
import { checkCurrency, MAX_STOPS } from './observations/validate.js';

@InputType({ description: 'Which observations to use.' })
export class FareSearch extends FlightSearch {
  @Field(() => String, { nullable: true, description: 'The whole name, in any case.' }) airline?:
    string | null;
  @Field(() => FlightClass, { nullable: true }) flightClass?: FlightClass | null;

  @Field(() => Int, { nullable: true, description: 'Leaves out observations whose stops are not known.' })
  maxStops?: number | null;

  @Field(() => String, {
    nullable: true,
    description: 'Needed where several currencies match, since they are never combined.',
  })
  currency?: string | null;
}

@ArgsType()
export class FlightsConnectionArgs extends ForwardPageArgs {
  @Field() search!: FareSearch;
}

/** Conditions on `flights f`. */
export function fareConditions(search: FareSearch): Condition[] {
  return [...seriesConditions(search), ...recordedAtConditions(search), ...offerConditions(search)];
}

/** The trip and the currency, as conditions on `flights f` or `fare_summaries f`. */
export function seriesConditions(search: FareSearch): Condition[] {
  const { maxStops, currency } = search;
  const problems = new FieldProblems().requireRange('maxStops', maxStops ?? 0, 0, MAX_STOPS);
  if (currency != null) checkCurrency(currency, problems);
  problems.throwIfAny();
  return [...tripConditions(search), currency != null && sql`f.currency = ${currency.toUpperCase()}`];
}

/** What picks among a trip's offers, as conditions on `flights f`. The summaries cannot answer these. */
export function offerConditions(search: FareSearch): Sql[] {
  const { airline, flightClass, maxStops } = search;
  return present(
    departsAtCondition(search),
    airline != null && sql`lower(f.airline) = lower(${airline.trim()})`,
    flightClass != null && sql`f.flight_class = ${flightClass}`,
    maxStops != null && sql`f.stops <= ${maxStops}`,
  );
}

/** A filter that matches little can make a short page read the whole route. */
export function hasUnindexedFilter(search: FareSearch): boolean {
  const { airline, flightClass, maxStops, currency, roundTrip, returnsOn } = search;
  return [airline, flightClass, maxStops, currency, roundTrip, returnsOn].some((filter) => filter != null);
}
