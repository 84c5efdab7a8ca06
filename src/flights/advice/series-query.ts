import sql, { type Sql } from 'sql-template-tag';
import { type Condition, where } from '../../platform/database/conditions.js';
import { dayIn } from '../history/daily-low.js';
import type { Series } from './cases.js';

/** One row for a departure date, which is far less to send than one for each of its days. */
export interface SeriesRow {
  departureDay: number;
  days: number[];
  lows: number[];
}

/** `fares` has the columns of `dailyFares`. */
export function seriesQuery(fares: Sql, ...conditions: Condition[]): Sql {
  return sql`
    select ${dayIn('departs_on')} as "departureDay",
      json_agg(${dayIn('recorded_on')} order by recorded_on) as days, json_agg(low order by recorded_on) as lows
    from (
      select departs_on, recorded_on, min(low) as low
      from ${fares} f ${where(sql`recorded_on <= departs_on`, ...conditions)} group by 1, 2
    ) days
    group by departs_on order by departs_on`;
}

export function toSeries({ departureDay, days, lows }: SeriesRow): Series {
  return { departureDay, lows: days.map((day, index) => ({ day, low: lows[index]! })) };
}
