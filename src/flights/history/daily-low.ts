import { raw, type Sql } from 'sql-template-tag';
import { DAY } from '../airports/local-time.js';

/** The lowest fare that was seen on a UTC day. Days are counted from 1970. */
export interface DailyLow {
  day: number;
  low: number;
}

/** The day of a date, or the UTC day of an instant. */
export function dayOf(isoText: string): number {
  return Math.floor(Date.parse(isoText) / DAY);
}

export function startOf(day: number): Date {
  return new Date(day * DAY);
}

/** The same, for a column of dates. */
export function dayIn(column: 'departs_on' | 'recorded_on'): Sql {
  return raw(`(${column} - date '1970-01-01')`);
}
