import { Injectable } from '@nestjs/common';
import sql, { type Sql } from 'sql-template-tag';
import { where } from '../../platform/database/conditions.js';
import { Database } from '../../platform/database/database.js';
import { AppError, invalidField } from '../../platform/errors/app-error.js';
import { limitTo } from '../../platform/graphql/paging/list-args.js';
import { fareConditions, type FareSearch } from '../fare-search.js';
import { dailyFares } from '../summaries/daily-fares.js';
import { comparable, type FareKind } from './comparable.js';
import { type DailyLow, dayIn, dayOf, startOf } from './daily-low.js';
import { fareStatistics, recentWindow } from './fare-statistics.js';
import {
  type FareCalendarArgs,
  type FareDay,
  type FareHistory,
  type FareInsight,
  FareInterval,
  type FarePoint,
} from './history.models.js';
import { OffersQueries } from './offers.queries.js';

const MAX_POINTS = 10_000;

/** A search's current fare, with the lowest fare of each observed day, oldest first. */
export interface CurrentFare {
  offer: FareDay;
  lows: DailyLow[];
}

/** Each statement groups by currency and kind of trip too, so that one pass finds all that match. */
@Injectable()
export class HistoryQueries {
  constructor(
    private readonly database: Database,
    private readonly offers: OffersQueries,
  ) {}

  async history(search: FareSearch, interval: FareInterval, needsMedian: boolean): Promise<FareHistory> {
    const needsObservations = needsMedian || interval === FareInterval.HOUR;
    const query = needsObservations ? pointsOfObservations(search, interval) : pointsOfDays(search, interval);
    // One-way fares come first, so round trips never take their place within the limit.
    const rows = await this.database.replicaScanRows<FarePoint & FareKind>(
      sql`${query} group by "roundTrip", at, currency order by "roundTrip", at ${limitTo(MAX_POINTS + 1)}`,
    );
    const points = comparable(rows);
    if (points.length > MAX_POINTS) throw new AppError('BAD_USER_INPUT', 'TOO_MANY_POINTS');
    const roundTrip = points[0]?.roundTrip ?? search.roundTrip ?? search.returnsOn != null;
    return { currency: points[0]?.currency ?? null, roundTrip, points };
  }

  async insight(search: FareSearch): Promise<FareInsight | null> {
    const fare = await this.currentFare(search);
    if (!fare) return null;
    const { currency, roundTrip, low, asOf } = fare.offer;
    const window = search.startDate ? fare.lows : recentWindow(fare.lows);
    return { currency, roundTrip, asOf, ...fareStatistics(window, low) };
  }

  async calendar({ search, from, to }: FareCalendarArgs): Promise<FareDay[]> {
    if (to < from) throw invalidField('to', 'BEFORE_START_DATE');
    return comparable(await this.offers.lowest(search, sql`f.departs_on between ${from} and ${to}`));
  }

  async currentFare(search: FareSearch): Promise<CurrentFare | undefined> {
    const lows = comparable(
      await this.database.replicaScanRows<DailyLow & FareKind>(sql`
        select ${dayIn('recorded_on')} as day, currency, returns_on is not null as "roundTrip", min(low) as low
        from ${dailyFares(search)} f group by recorded_on, 2, 3 order by recorded_on`),
    );
    const newest = lows.at(-1);
    if (!newest) return undefined;

    const ofThatKind = { ...search, currency: newest.currency, roundTrip: newest.roundTrip };
    // The newest day nearly always has the answer, and is far less to read.
    let offers = await this.offers.lowest({ ...ofThatKind, startDate: startOf(newest.day) });
    if (offers.length === 0) offers = await this.offers.lowest(ofThatKind);
    const [offer] = offers.sort(newestDayThenCheapest);
    return offer && { offer, lows };
  }
}

/** `percentile_cont` works in floating point. Amounts have three decimals, so rounding gives back the exact median. */
function pointsOfObservations(search: FareSearch, interval: FareInterval): Sql {
  return sql`
    select date_trunc(${interval}, recorded_at at time zone 'UTC') at time zone 'UTC' as at, currency,
      returns_on is not null as "roundTrip", count(*), min(total_price) as low, max(total_price) as high,
      round((percentile_cont(0.5) within group (order by total_price))::numeric, 5) as median
    from flights f ${where(...fareConditions(search))}`;
}

function pointsOfDays(search: FareSearch, interval: FareInterval): Sql {
  return sql`
    select date_trunc(${interval}, recorded_on::timestamp) at time zone 'UTC' as at, currency,
      returns_on is not null as "roundTrip", sum(fare_count) as count, min(low) as low, max(high) as high
    from ${dailyFares(search)} f`;
}

function newestDayThenCheapest(one: FareDay, other: FareDay): number {
  const byDay = dayOf(other.asOf) - dayOf(one.asOf);
  return byDay || one.low - other.low || Date.parse(other.asOf) - Date.parse(one.asOf);
}
