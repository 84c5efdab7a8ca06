import { Injectable } from '@nestjs/common';
import sql, { type Sql } from 'sql-template-tag';
import { type Condition, where } from '../../platform/database/conditions.js';
import { Database } from '../../platform/database/database.js';
import { AirportZones } from '../airports/airport-zones.js';
import { fareConditions, type FareSearch, offerConditions } from '../fare-search.js';
import { OBSERVED_DAY, summaryConditions } from '../summaries/daily-fares.js';
import type { FareDay } from './history.models.js';
import { endOfDepartureDate, ONE_CHECK } from './on-offer.js';

@Injectable()
export class OffersQueries {
  constructor(
    private readonly database: Database,
    private readonly zones: AirportZones,
  ) {}

  /** For each departure date, currency and kind of trip: the lowest fare still on offer, on the newest day that has one. */
  async lowest(search: FareSearch, dates?: Condition): Promise<FareDay[]> {
    const zone = await this.zones.of(search.airportDeparture);
    const isFiltered = offerConditions(search).length > 0;
    const offers = isFiltered ? matchingOffers(search, dates, zone) : newestOffers(search, dates, zone);
    return this.database.replicaScanRows<FareDay>(sql`
      select distinct on (1, 2, 3) departs_on as "departsOn", currency, returns_on is not null as "roundTrip",
        total_price as low, recorded_at as "asOf"
      from (${offers}) f
      order by 1, 2, 3, ${OBSERVED_DAY} desc, total_price, recorded_at desc`);
  }
}

const KEPT_OFFERS = sql`
  unnest(f.offer_airlines, f.offer_prices, f.offer_times) as kept (airline, total_price, recorded_at)`;

/** The checks are not filtered: one that found only other flights shows that a fare is gone. */
function matchingOffers(search: FareSearch, dates: Condition, zone: string): Sql {
  const isInTime = sql`recorded_at < ${endOfDepartureDate(zone)}`;
  const isLateEnough = sql`f.recorded_at >= (select min(checked_at) - ${ONE_CHECK} from checks)`;
  // With `offset 0` the observations are read once, and not again for each check.
  return sql`
    with checks as (
      select departs_on, returns_on, currency, airline, max(recorded_at) as checked_at
      from fare_summaries f, ${KEPT_OFFERS} ${where(...summaryConditions(search), dates, isInTime)}
      group by 1, 2, 3, 4
    )
    select f.* from (
      select f.departs_on, f.returns_on, f.currency, lower(f.airline) as airline, f.total_price, f.recorded_at
      from flights f ${where(...fareConditions(search), dates, isLateEnough)} offset 0
    ) f join checks using (departs_on, currency, airline)
    where coalesce(f.returns_on, 'infinity') = coalesce(checks.returns_on, 'infinity')
      and f.recorded_at between checked_at - ${ONE_CHECK} and checked_at`;
}

/** With every fare matching, a trip's newest day always has one on offer, so the days before need no look. */
function newestOffers(search: FareSearch, dates: Condition, zone: string): Sql {
  const conditions = [...summaryConditions(search), dates];
  const hasFareInTime = sql`(recorded_on < departs_on or ${endOfDepartureDate(zone)} > any(offer_times))`;
  const isNewest = sql`
    (f.departs_on, f.recorded_on, f.currency, f.returns_on is null)
      = (newest.departs_on, newest.recorded_on, newest.currency, newest.is_one_way)`;
  return sql`
    select * from (
      select f.departs_on, f.returns_on, f.currency, total_price, recorded_at,
        max(recorded_at) over (partition by f.departs_on, f.returns_on, f.currency, airline) as checked_at
      from (
        select departs_on, currency, returns_on is null as is_one_way, max(recorded_on) as recorded_on
        from fare_summaries f ${where(...conditions, hasFareInTime)} group by 1, 2, 3
      ) newest,
        lateral (select * from fare_summaries f ${where(...conditions, isNewest)} offset 0) f,
        ${KEPT_OFFERS}
      where recorded_at < ${endOfDepartureDate(zone)}
    ) checked where recorded_at >= checked_at - ${ONE_CHECK}`;
}
