import sql, { raw, type Sql } from 'sql-template-tag';
import { type Condition, present, where } from '../../platform/database/conditions.js';
import { fareConditions, type FareSearch, offerConditions, seriesConditions } from '../fare-search.js';
import { observedDays } from '../flight-search.js';

export const OBSERVED_DAY = raw(`(f.recorded_at at time zone 'UTC')::date`);

/** Conditions on `fare_summaries f`. They leave out the search's `offerConditions`. */
export function summaryConditions(search: FareSearch): Condition[] {
  const { first, last } = observedDays(search);
  return [
    ...seriesConditions(search),
    first !== undefined && sql`f.recorded_on >= ${first}`,
    last !== undefined && sql`f.recorded_on <= ${last}`,
  ];
}

/**
 * A subquery of what matches: `departs_on`, `returns_on`, `currency`, `recorded_on`, `fare_count`, `low` and
 * `high`. A day can have many rows. They come from the summaries wherever those can answer, which they cannot
 * with a condition on `flights f`.
 */
export function dailyFares(search: FareSearch, onFlights?: Condition): Sql {
  if (present(...offerConditions(search), onFlights).length === 0) {
    return sql`(select * from fare_summaries f ${where(...summaryConditions(search))})`;
  }
  return sql`(
    select f.departs_on, f.returns_on, f.currency, ${OBSERVED_DAY} as recorded_on,
      1 as fare_count, f.total_price as low, f.total_price as high
    from flights f ${where(...fareConditions(search), onFlights)})`;
}
