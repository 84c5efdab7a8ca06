import type { FaresQuery } from '../api/generated';
import { DAY, dayNumber, isoDate } from '../format';

export type Advice = NonNullable<FaresQuery['fareAdvice']>;
export type Insight = NonNullable<FaresQuery['fareInsight']>;
export type FarePoint = FaresQuery['fareHistory']['points'][number];

/** Where the `current` fare of `asOf` is expected to stand on the date `on`. */
export interface ExpectedRange {
  current: number;
  asOf: string;
  on: string;
  low: number;
  high: number;
}

/** Advice looks this far ahead, or to the departure if that is sooner. */
export const DAYS_AHEAD = 7;

export function expectedRange(advice: Advice): ExpectedRange | undefined {
  const { current, asOf, daysToDeparture, expectedLow: low, expectedHigh: high } = advice;
  if (low === null || high === null || daysToDeparture < 1) return undefined;
  const on = isoDate(Date.parse(asOf) + Math.min(DAYS_AHEAD, daysToDeparture) * DAY);
  return { current, asOf, on, low, high };
}

/** A fare's age in days, if that is old enough to warn of. Yesterday's is normal for a daily check. */
export function staleDays(asOf: string): number | undefined {
  if (Date.now() - Date.parse(asOf) < 2 * DAY) return undefined;
  return dayNumber(isoDate()) - dayNumber(asOf);
}
