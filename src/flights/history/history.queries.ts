import { Injectable } from '@nestjs/common';
import sql, { raw, type Sql } from 'sql-template-tag';
import { where } from '../../platform/database/conditions.js';
import { Database } from '../../platform/database/database.js';
import { AppError, invalidField } from '../../platform/errors/app-error.js';
import { limitTo } from '../../platform/graphql/paging/list-args.js';
import { fareConditions, type FareSearch } from '../fare-search.js';
import type {
  FareCalendarArgs,
  FareDay,
  FareHistory,
  FareInsight,
  FareInterval,
  FarePoint,
} from './history.models.js';

const MAX_POINTS = 10_000;
const WINDOW_DAYS = 42;
const MIN_DAYS_FOR_A_VERDICT = 7;

const OBSERVED_DAY = raw(`(f.recorded_at at time zone 'UTC')::date`);

/**
 * `percentile_cont` works in floating point. Amounts have three decimals and quartiles fall on quarters
 * between them, so rounding to five gives back the exact value.
 */
function percentile(fraction: 0.25 | 0.5 | 0.75, amount: string): Sql {
  return raw(`round((percentile_cont(${fraction}) within group (order by ${amount}))::numeric, 5)`);
}

/** Each statement groups by currency too, so that amounts are never combined and one pass finds all currencies. */
@Injectable()
export class HistoryQueries {
  constructor(private readonly database: Database) {}

  async history(search: FareSearch, interval: FareInterval): Promise<FareHistory> {
    const points = await this.database.replicaScanRows<FarePoint & { currency: string }>(sql`
      select date_trunc(${interval}, f.recorded_at at time zone 'UTC') at time zone 'UTC' as at, f.currency, count(*),
        min(f.total_price) as low, ${percentile(0.5, 'f.total_price')} as median, max(f.total_price) as high
      from flights f ${where(...fareConditions(search))}
      group by 1, 2 order by 1 ${limitTo(MAX_POINTS + 1)}`);
    assertOneCurrency(points);
    if (points.length > MAX_POINTS) throw new AppError('BAD_USER_INPUT', 'TOO_MANY_POINTS');
    return { currency: points[0]?.currency ?? null, points };
  }

  async insight(search: FareSearch): Promise<FareInsight | null> {
    const conditions = fareConditions(search);
    const insights = await this.database.replicaScanRows<FareInsight>(sql`
      with days as (
        select f.currency, ${OBSERVED_DAY} as day, min(f.total_price) as low,
          max(${OBSERVED_DAY}) over (partition by f.currency) as newest
        from flights f ${where(...conditions)} group by 1, 2
      ), summary as (
        select currency, newest, count(*) as days, min(low) as minimum, max(low) as maximum,
          (array_agg(low order by day))[1] as first, (array_agg(low order by day desc))[1] as current,
          ${percentile(0.25, 'low')} as "firstQuartile", ${percentile(0.5, 'low')} as median,
          ${percentile(0.75, 'low')} as "thirdQuartile"
        from days ${where(search.startDate == null && sql`day > newest - ${WINDOW_DAYS}::int`)}
        group by currency, newest
      )
      select s.*, current - first as change,
        case when days < ${MIN_DAYS_FOR_A_VERDICT} then 'UNKNOWN'
          when current < "firstQuartile" then 'LOW' when current > "thirdQuartile" then 'HIGH' else 'TYPICAL' end as level,
        (select max(f.recorded_at) from flights f ${where(
          ...conditions,
          sql`f.recorded_at >= s.newest::timestamp at time zone 'UTC' and f.total_price = s.current`,
        )}) as "asOf"
      from summary s`);
    assertOneCurrency(insights);
    return insights[0] ?? null;
  }

  async calendar({ search, from, to }: FareCalendarArgs): Promise<FareDay[]> {
    if (to < from) throw invalidField('to', 'BEFORE_START_DATE');
    const days = await this.database.replicaScanRows<FareDay>(sql`
      select distinct on (f.departs_on, f.currency)
        f.departs_on as "departsOn", f.currency, f.total_price as low, f.recorded_at as "asOf"
      from flights f ${where(...fareConditions(search), sql`f.departs_on between ${from} and ${to}`)}
      order by f.departs_on, f.currency, ${OBSERVED_DAY} desc, f.total_price, f.recorded_at desc`);
    assertOneCurrency(days);
    return days;
  }
}

function assertOneCurrency(rows: { currency: string }[]): void {
  const currencies = [...new Set(rows.map(({ currency }) => currency))].sort();
  if (currencies.length > 1)
    throw invalidField('currency', 'SEVERAL_CURRENCIES', { currencies: currencies.join(', ') });
}
