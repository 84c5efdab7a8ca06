import { Injectable } from '@nestjs/common';
import sql, { type Sql } from 'sql-template-tag';
import { Database } from '../../platform/database/database.js';
import { invalidField } from '../../platform/errors/app-error.js';
import { findAirport } from '../airports/airports.js';
import { localDay } from '../airports/local-time.js';
import type { FareSearch } from '../fare-search.js';
import { dayOf, startOf } from '../history/daily-low.js';
import type { FareDay } from '../history/history.models.js';
import { HistoryQueries } from '../history/history.queries.js';
import { dailyFares } from '../summaries/daily-fares.js';
import type { FareAdvice } from './advice.models.js';
import { Adviser } from './adviser.js';
import type { Series } from './cases.js';
import { historyNeeded } from './nearest-cases.js';
import { seriesQuery, type SeriesRow, toSeries } from './series-query.js';

const SECONDS_A_DAY = 86_400;
const LIKE_TIME_SECONDS = 2 * 3600;

@Injectable()
export class AdviceQueries {
  constructor(
    private readonly database: Database,
    private readonly history: HistoryQueries,
  ) {}

  async advice(search: FareSearch): Promise<FareAdvice | null> {
    if (search.departsOn == null && search.departsAt == null) {
      throw invalidField('departsOn', 'NEEDED_FOR_ADVICE');
    }
    const current = await this.history.currentFare(search);
    if (!current) return null;
    const { offer, lows } = current;
    const departureDay = departureDayOf(search, offer);
    const adviser = new Adviser(await this.likeTrips(search, offer, departureDay));
    const fare = { day: dayOf(offer.asOf), low: offer.low };
    const verdict = adviser.advise(fare, { departureDay, lows });
    return { ...verdict, currency: offer.currency, roundTrip: offer.roundTrip, asOf: offer.asOf };
  }

  /** The same search on every departure date, as far as it had been recorded by the day of the offer. */
  private async likeTrips(search: FareSearch, offer: FareDay, departureDay: number): Promise<Series[]> {
    const { departsAt, returnsOn, startDate } = search;
    const today = dayOf(offer.asOf);
    const { firstDay, minDaysLeft, maxDaysLeft } = historyNeeded(today, departureDay);
    const everyDate: FareSearch = {
      ...search,
      departsOn: null,
      departsAt: null,
      returnsOn: null,
      roundTrip: offer.roundTrip,
      currency: offer.currency,
      startDate: startDate && startDate > startOf(firstDay) ? startDate : startOf(firstDay),
      endDate: startOf(today),
    };
    const rows = await this.database.replicaScanRows<SeriesRow>(
      seriesQuery(
        dailyFares(everyDate, departsAt && leavesAtLikeTime(departsAt)),
        sql`departs_on - recorded_on between ${minDaysLeft} and ${maxDaysLeft}`,
        returnsOn != null && sql`returns_on - departs_on = ${dayOf(returnsOn) - dayOf(offer.departsOn)}`,
      ),
    );
    return rows.map(toSeries);
  }
}

/** East of UTC, the departure date begins on the UTC day before it. There is then no day left to wait for. */
function departureDayOf({ airportDeparture }: FareSearch, { departsOn, asOf }: FareDay): number {
  const dateAtAirport = localDay(findAirport(airportDeparture)!.timeZone, Date.parse(asOf));
  return dateAtAirport === Date.parse(departsOn) ? dayOf(asOf) : dayOf(departsOn);
}

/** Within two hours of that time of day, which allows for daylight saving and small changes of schedule. */
function leavesAtLikeTime(departsAt: Date): Sql {
  const earliest = departsAt.getTime() / 1000 - LIKE_TIME_SECONDS;
  const timeOfDay = Math.floor(earliest % SECONDS_A_DAY);
  return sql`
    (date_part('epoch', f.departs_at)::bigint - ${timeOfDay}) % ${SECONDS_A_DAY} <= ${2 * LIKE_TIME_SECONDS}`;
}
