import { Injectable } from '@nestjs/common';
import sql, { join, type Sql } from 'sql-template-tag';
import { type Condition, where } from '../../platform/database/conditions.js';
import { Database } from '../../platform/database/database.js';
import { AirportZones } from '../airports/airport-zones.js';
import { type FareSearch, offerConditions, seriesConditions } from '../fare-search.js';
import { recordedAtConditions } from '../flight-search.js';
import { OBSERVED_DAY, summaryConditions } from '../summaries/daily-fares.js';
import type { FareDay } from './history.models.js';
import { endOfDepartureDate, stillOnOffer } from './on-offer.js';

@Injectable()
export class OffersQueries {
  constructor(
    private readonly database: Database,
    private readonly zones: AirportZones,
  ) {}

  /** For each departure date, currency and kind of trip: the lowest fare still on offer, on the newest day that has one. */
  async lowest(search: FareSearch, dates?: Condition): Promise<FareDay[]> {
    const zone = await this.zones.of(search.airportDeparture);
    const fares =
      offerConditions(search).length > 0 ? observedFares(search, dates) : newestFares(search, dates, zone);
    return this.database.replicaScanRows<FareDay>(sql`
      select distinct on (1, 2, 3) departs_on as "departsOn", currency, returns_on is not null as "roundTrip",
        total_price as low, recorded_at as "asOf"
      from ${stillOnOffer(fares, zone)} f where is_match
      order by 1, 2, 3, ${OBSERVED_DAY} desc, total_price, recorded_at desc`);
  }
}

/** With those that do not match: a check that found only other flights shows that a fare is gone. */
function observedFares(search: FareSearch, dates: Condition): Sql {
  return sql`
    select f.departs_on, f.returns_on, f.currency, lower(f.airline) collate "C" as airline, f.total_price,
      f.recorded_at, ${join(offerConditions(search), ' and ')} as is_match
    from flights f ${where(...seriesConditions(search), ...recordedAtConditions(search), dates)}`;
}

/** With every fare matching, a trip's newest day always has one on offer, so the days before need no look. */
function newestFares(search: FareSearch, dates: Condition, zone: string): Sql {
  const conditions = [...summaryConditions(search), dates];
  const isInTime = sql`(f.recorded_on < f.departs_on or ${endOfDepartureDate(zone)} > any(f.offer_times))`;
  return sql`
    select f.departs_on, f.returns_on, f.currency, offers.*, true as is_match
    from (
      select f.departs_on, f.currency, f.returns_on is null as is_one_way, max(f.recorded_on) as recorded_on
      from fare_summaries f ${where(...conditions, isInTime)} group by 1, 2, 3
    ) newest, lateral (
      select * from fare_summaries f ${where(
        ...conditions,
        sql`(f.departs_on, f.recorded_on, f.currency) = (newest.departs_on, newest.recorded_on, newest.currency)`,
        sql`(f.returns_on is null) = newest.is_one_way`,
      )} offset 0
    ) f, unnest(f.offer_airlines, f.offer_prices, f.offer_times) as offers (airline, total_price, recorded_at)`;
}
