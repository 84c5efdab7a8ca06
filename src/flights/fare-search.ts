import { ArgsType, Field, InputType, Int } from '@nestjs/graphql';
import sql from 'sql-template-tag';
import type { Condition } from '../platform/database/conditions.js';
import { FieldProblems } from '../platform/errors/field-problems.js';
import { ForwardPageArgs } from '../platform/graphql/paging/connection.js';
import { FlightClass } from './flight-class.js';
import { FlightSearch, searchConditions } from './flight-search.js';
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
  const { airline, flightClass, maxStops, currency } = search;
  const problems = new FieldProblems().requireRange('maxStops', maxStops ?? 0, 0, MAX_STOPS);
  if (currency != null) checkCurrency(currency, problems);
  problems.throwIfAny();
  return [
    ...searchConditions(search),
    airline != null && sql`lower(f.airline) = lower(${airline.trim()})`,
    flightClass != null && sql`f.flight_class = ${flightClass}`,
    maxStops != null && sql`f.stops <= ${maxStops}`,
    currency != null && sql`f.currency = ${currency.toUpperCase()}`,
  ];
}

/** A filter that matches little can make a short page read the whole route. */
export function hasUnindexedFilter({ airline, flightClass, maxStops, currency }: FareSearch): boolean {
  return [airline, flightClass, maxStops, currency].some((filter) => filter != null);
}
