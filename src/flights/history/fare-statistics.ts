import type { DailyLow } from './daily-low.js';
import { type FareInsight, FareLevel } from './history.models.js';
import { percentile } from './percentile.js';

const WINDOW_DAYS = 42;
const MIN_DAYS_FOR_A_LEVEL = 7;

/** Amounts are exact as whole thousandths, and so are the quarters between them. */
const THOUSANDTHS = 1000;

type Statistics = Omit<FareInsight, 'currency' | 'roundTrip' | 'asOf'>;

/** The 42 days that end with the newest. */
export function recentWindow(lows: DailyLow[]): DailyLow[] {
  const newest = lows.at(-1)!.day;
  return lows.filter(({ day }) => day > newest - WINDOW_DAYS);
}

/** Where `current` stands among some days' lowest fares, which come oldest first. */
export function fareStatistics(lows: DailyLow[], current: number): Statistics {
  const amounts = lows.map(({ low }) => Math.round(low * THOUSANDTHS));
  const sorted = amounts.toSorted((one, other) => one - other);
  const amountAt = (fraction: number): number => percentile(sorted, fraction) / THOUSANDTHS;
  const firstQuartile = amountAt(0.25);
  const thirdQuartile = amountAt(0.75);

  let level = FareLevel.TYPICAL;
  if (lows.length < MIN_DAYS_FOR_A_LEVEL) level = FareLevel.UNKNOWN;
  else if (current < firstQuartile) level = FareLevel.LOW;
  else if (current > thirdQuartile) level = FareLevel.HIGH;

  return {
    current,
    change: (Math.round(current * THOUSANDTHS) - amounts[0]!) / THOUSANDTHS,
    level,
    days: lows.length,
    minimum: amountAt(0),
    firstQuartile,
    median: amountAt(0.5),
    thirdQuartile,
    maximum: amountAt(1),
  };
}
