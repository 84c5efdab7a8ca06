import { Injectable } from '@nestjs/common';
import sql from 'sql-template-tag';
import { Database } from '../../platform/database/database.js';
import { Adviser } from '../advice/adviser.js';
import type { Series } from '../advice/cases.js';
import { seriesQuery, type SeriesRow, toSeries } from '../advice/series-query.js';
import { isReplayable, replay } from './replay.js';
import { type BacktestReport, Scorecard } from './scorecard.js';

/** Fares that advice compares with each other. */
interface Market {
  from: string;
  to: string;
  currency: string;
  /** Null for one way. */
  nights: number | null;
}

/** Replays the advice on the stored fares, with one route in memory at a time. */
@Injectable()
export class Backtester {
  constructor(private readonly database: Database) {}

  async run(): Promise<BacktestReport> {
    const markets = await this.database.rows<Market>(sql`
      select distinct airport_departure as "from", airport_arrival as "to", currency, returns_on - departs_on as nights
      from fare_summaries order by 1, 2, 3, 4`);
    const scorecard = new Scorecard();
    for (const market of markets) {
      const history = await this.historyOf(market);
      const adviser = new Adviser(history);
      for (const series of history.filter(isReplayable)) scorecard.add(replay(series, adviser));
    }
    return scorecard.report();
  }

  private async historyOf({ from, to, currency, nights }: Market): Promise<Series[]> {
    const query = seriesQuery(
      sql`fare_summaries`,
      sql`airport_departure = ${from} and airport_arrival = ${to} and currency = ${currency}`,
      sql`returns_on - departs_on is not distinct from ${nights}`,
    );
    return (await this.database.rows<SeriesRow>(query)).map(toSeries);
  }
}
