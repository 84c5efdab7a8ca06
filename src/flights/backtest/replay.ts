import { FareAction } from '../advice/advice.models.js';
import type { Adviser, Verdict } from '../advice/adviser.js';
import { outcomeOf, type Series } from '../advice/cases.js';
import { fareStatistics, recentWindow } from '../history/fare-statistics.js';
import { FareLevel } from '../history/history.models.js';

export const MIN_DAYS_WATCHED = 14;
/** A traveller may come on the seventh day at the earliest, when the level is first known. */
const DAYS_BEFORE_FIRST_START = 6;

export type Strategy = 'advice' | 'waitWhileHigh' | 'hindsight';

export interface Start {
  verdict: Verdict;
  /** The later fare over this one, where it was seen. */
  ratio?: number;
}

export interface Replay {
  starts: Start[];
  /** What all of a series' travellers paid, against buying at once: -0.01 is 1% less. */
  cost: Record<Strategy, number>;
}

export function isReplayable({ departureDay, lows }: Series): boolean {
  return lows.length >= MIN_DAYS_WATCHED && departureDay - lows.at(-1)!.day <= 1;
}

/** One traveller comes on each day, and waits for as long as a strategy says so, but not past the last day. */
export function replay(series: Series, adviser: Adviser): Replay {
  const startFares = series.lows.slice(DAYS_BEFORE_FIRST_START, -1);
  const prices = startFares.map(({ low }) => low);
  const starts = startFares.map((fare) => ({
    verdict: adviser.advise(fare, series),
    ratio: outcomeOf(fare, series)?.ratio,
  }));

  const costOf = (waits: (start: number, paidByWaiting: number) => boolean): number => {
    let paid = series.lows.at(-1)!.low;
    let extra = 0;
    // Backwards, since whoever waits pays what the next day's traveller does.
    for (let start = prices.length - 1; start >= 0; start--) {
      if (!waits(start, paid)) paid = prices[start]!;
      extra += paid - prices[start]!;
    }
    return extra / prices.reduce((sum, price) => sum + price);
  };
  const isHigh = (start: number): boolean => {
    const soFar = series.lows.slice(0, DAYS_BEFORE_FIRST_START + start + 1);
    return fareStatistics(recentWindow(soFar), prices[start]!).level === FareLevel.HIGH;
  };

  const cost = {
    advice: costOf((start) => starts[start]!.verdict.action === FareAction.WAIT),
    waitWhileHigh: costOf(isHigh),
    hindsight: costOf((start, paidByWaiting) => paidByWaiting < prices[start]!),
  };
  return { starts, cost };
}
