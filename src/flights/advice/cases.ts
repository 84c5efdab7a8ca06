import type { DailyLow } from '../history/daily-low.js';

/** One departure date's lowest fare of each observed day, oldest first, up to that date. */
export interface Series {
  departureDay: number;
  lows: DailyLow[];
}

/** A fare on a day. Its three measures are logarithms, so that a difference between two is a ratio. */
export interface Situation {
  day: number;
  daysLeft: number;
  lead: number;
  price: number;
  /** How far the fare stands above its own lowest of the last two weeks. */
  markup: number;
}

/** An earlier situation, and what became of it. */
export interface Case extends Situation {
  outcome: Outcome;
}

export interface Outcome {
  /** The later fare over the earlier one. */
  ratio: number;
  knownOn: number;
}

export const RECENT_DAYS = 14;
export const DAYS_AHEAD = 7;
/** A collector may have missed the very day. */
const DAYS_EARLY = 2;
/** Keeps the last days from counting as far apart: one day left is much like two. */
export const LEAD_PADDING = 3;

/** `lows` may go on past `fare`; those days are not looked at. */
export function situationOf(fare: DailyLow, { departureDay, lows }: Series): Situation {
  const daysLeft = Math.max(0, departureDay - fare.day);
  const recent = lowsBetween(lows, fare.day - RECENT_DAYS, fare.day);
  const recentLow = Math.min(fare.low, ...recent.map(({ low }) => low));
  return {
    day: fare.day,
    daysLeft,
    lead: Math.log(daysLeft + LEAD_PADDING),
    price: Math.log(fare.low),
    markup: Math.log(fare.low / recentLow),
  };
}

/** The fare a week later, or on its last day if that is sooner. Undefined if it was not watched until then. */
export function outcomeOf(fare: DailyLow, { departureDay, lows }: Series): Outcome | undefined {
  const knownOn = Math.min(fare.day + DAYS_AHEAD, departureDay);
  const later = lowsBetween(lows, fare.day, knownOn).at(-1);
  if (!later || later.day < knownOn - DAYS_EARLY) return undefined;
  return { ratio: later.low / fare.low, knownOn };
}

/** Oldest first. */
export function casesOf(series: Series): Case[] {
  return series.lows.flatMap((fare) => {
    const outcome = outcomeOf(fare, series);
    if (!outcome) return [];
    // Spelled out, because V8 reads an object that was spread several times slower.
    const { day, daysLeft, lead, price, markup } = situationOf(fare, series);
    return { day, daysLeft, lead, price, markup, outcome };
  });
}

/** Those after one day, up to and including another. */
function lowsBetween(lows: DailyLow[], after: number, last: number): DailyLow[] {
  return lows.slice(countUpTo(lows, after), countUpTo(lows, last));
}

/** By bisection. */
function countUpTo(lows: DailyLow[], day: number): number {
  let least = 0;
  let most = lows.length;
  while (least < most) {
    const middle = Math.floor((least + most) / 2);
    if (lows[middle]!.day <= day) least = middle + 1;
    else most = middle;
  }
  return least;
}
