import { Injectable } from '@nestjs/common';
import sql from 'sql-template-tag';
import { type Condition, where } from '../../platform/database/conditions.js';
import { Database } from '../../platform/database/database.js';
import { Adviser } from '../advice/adviser.js';
import type { Series } from '../advice/cases.js';
import { seriesQuery, type SeriesRow, toSeries } from '../advice/series-query.js';
import { DEMO_MARK, isDemoRoute } from '../demo-flights.js';
import { tripConditions } from '../flight-search.js';
import { dailyFares } from '../summaries/daily-fares.js';
import { isReplayable, replay } from './replay.js';
import { type Score, Scorecard } from './scorecard.js';

export interface BacktestReport extends Score {
  /** The demo's synthetic fares count only where there are no others. */
  demo: 'absent' | 'left out' | 'replayed';
}

/** Fares that advice compares with each other. */
interface Market {
  airportDeparture: string;
  airportArrival: string;
  currency: string;
  /** Null for one way. */
  nights: number | null;
}

const IS_DEMO = sql`coalesce(f.boarding like ${`%${DEMO_MARK}`}, false)`;

/** Replays the advice on the stored fares, with one route in memory at a time. */
@Injectable()
export class Backtester {
  constructor(private readonly database: Database) {}

  async run(): Promise<BacktestReport> {
    const markets = await this.database.rows<Market>(sql`
      select distinct airport_departure as "airportDeparture", airport_arrival as "airportArrival", currency,
        returns_on - departs_on as nights
      from fare_summaries order by 1, 2, 3, 4`);
    const hasRealFares = await this.anyFare(sql`not ${IS_DEMO}`);
    const scorecard = new Scorecard();
    let demo: BacktestReport['demo'] = 'absent';
    for (const market of markets) {
      const hasDemo =
        isDemoRoute(market.airportDeparture, market.airportArrival) &&
        (await this.anyFare(...tripConditions(market), IS_DEMO));
      if (hasDemo) demo = hasRealFares ? 'left out' : 'replayed';
      const history = await this.historyOf(market, hasDemo && hasRealFares && sql`not ${IS_DEMO}`);
      const adviser = new Adviser(history);
      for (const series of history.filter(isReplayable)) scorecard.add(replay(series, adviser));
    }
    return { ...scorecard.report(), demo };
  }

  private async anyFare(...conditions: Condition[]): Promise<boolean> {
    return (await this.database.row(sql`select from flights f ${where(...conditions)} limit 1`)) !== null;
  }

  private async historyOf(market: Market, onFlights: Condition): Promise<Series[]> {
    const query = seriesQuery(
      dailyFares(market, onFlights),
      sql`returns_on - departs_on is not distinct from ${market.nights}`,
    );
    return (await this.database.rows<SeriesRow>(query)).map(toSeries);
  }
}
