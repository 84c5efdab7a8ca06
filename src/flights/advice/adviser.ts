import type { DailyLow } from '../history/daily-low.js';
import { percentile } from '../history/percentile.js';
import { FareAction, type FareAdvice } from './advice.models.js';
import {
  type Case,
  casesOf,
  LEAD_PADDING,
  RECENT_DAYS,
  type Series,
  type Situation,
  situationOf,
} from './cases.js';

const MAX_CASES = 60;
const MIN_CASES = 16;
/** Neighbouring days of one departure tell the same story, and must not outvote the other departures. */
const CASES_PER_DEPARTURE = 2;
/** A route with few departures takes more from each. That can support BUY, but never WAIT. */
const MIN_DEPARTURES = 3;
const MIN_DEPARTURES_TO_WAIT = MIN_CASES / CASES_PER_DEPARTURE;
const MAX_CASE_AGE = 365;
/** A case has at most about twice, and at least about half, the days left. */
const MAX_LEAD_RATIO = 2;
const MAX_LEAD_GAP = Math.log(MAX_LEAD_RATIO) + 1e-9;
const LEAD_WEIGHT = 1.5;
/** Less is not worth the traveller's trouble. */
const MIN_SAVING = 0.005;

export type Verdict = Omit<FareAdvice, 'currency' | 'roundTrip' | 'asOf'>;

interface Match {
  earlier: Case;
  distance: number;
}

/** The part of a route's history that advice on a fare can rest on. */
export function historyNeeded(day: number, departureDay: number): { firstDay: number; maxDaysLeft: number } {
  const daysLeft = Math.max(0, departureDay - day);
  return {
    firstDay: day - MAX_CASE_AGE - RECENT_DAYS,
    maxDaysLeft: (daysLeft + LEAD_PADDING) * MAX_LEAD_RATIO + RECENT_DAYS,
  };
}

/** Advises from what became of the nearest earlier cases on one route. docs/fares.md explains the method. */
export class Adviser {
  private readonly casesByDeparture: Case[][];

  /** Whatever of the history lies after a fare's day plays no part in its advice. */
  constructor(history: Series[]) {
    this.casesByDeparture = history.map(casesOf);
  }

  advise(fare: DailyLow, series: Series): Verdict {
    const now = situationOf(fare, series);
    const departures = this.casesByDeparture.filter((ofOne) => ofOne.some((earlier) => isLike(earlier, now)));
    const cases = nearestCases(departures, now);
    const action = actionFor(cases, now);
    const known = { action, current: fare.low, daysToDeparture: now.daysLeft, comparisons: cases.length };
    if (action === FareAction.UNKNOWN) {
      const unknown = { chanceOfRise: null, chanceOfFall: null, expectedLow: null, expectedHigh: null };
      return { ...known, ...unknown };
    }

    const ratios = cases.map(({ outcome }) => outcome.ratio).sort((one, other) => one - other);
    return {
      ...known,
      chanceOfRise: ratios.filter((ratio) => ratio > 1).length / ratios.length,
      chanceOfFall: ratios.filter((ratio) => ratio < 1).length / ratios.length,
      expectedLow: scaled(fare.low, percentile(ratios, 0.1)),
      expectedHigh: scaled(fare.low, percentile(ratios, 0.9)),
    };
  }
}

/** What became of it was known by now, and it had about as many days left. */
function isLike(earlier: Case, now: Situation): boolean {
  return (
    earlier.outcome.knownOn <= now.day &&
    earlier.day >= now.day - MAX_CASE_AGE &&
    Math.abs(earlier.lead - now.lead) <= MAX_LEAD_GAP
  );
}

function nearestCases(departures: Case[][], now: Situation): Case[] {
  const fromEach = Math.max(CASES_PER_DEPARTURE, Math.ceil(MIN_CASES / departures.length));
  const matches = departures.flatMap((cases) => bestMatches(cases, now, fromEach));
  const nearest = matches.sort(nearestThenNewest).slice(0, MAX_CASES);
  return nearest.map(({ earlier }) => earlier);
}

/** Keeps the best few in order as it goes, since sorting every departure's cases would be most of a backtest. */
function bestMatches(cases: Case[], now: Situation, count: number): Match[] {
  const best: Match[] = [];
  for (const earlier of cases) {
    if (!isLike(earlier, now)) continue;
    const distance = distanceBetween(earlier, now);
    let place = best.length;
    // The cases come oldest first, so this one wins a tie.
    while (place > 0 && distance <= best[place - 1]!.distance) {
      if (place < count) best[place] = best[place - 1]!;
      place--;
    }
    if (place < count) best[place] = { earlier, distance };
  }
  return best;
}

function distanceBetween(one: Situation, other: Situation): number {
  const lead = Math.abs(one.lead - other.lead);
  return LEAD_WEIGHT * lead + Math.abs(one.price - other.price) + Math.abs(one.markup - other.markup);
}

function nearestThenNewest(one: Match, other: Match): number {
  return one.distance - other.distance || other.earlier.day - one.earlier.day;
}

function actionFor(cases: Case[], now: Situation): FareAction {
  const savings = savingsByDeparture(cases);
  if (cases.length < MIN_CASES || savings.length < MIN_DEPARTURES) return FareAction.UNKNOWN;
  if (now.daysLeft === 0 || !waitingPaid(savings)) return FareAction.BUY;
  return savings.length < MIN_DEPARTURES_TO_WAIT ? FareAction.UNKNOWN : FareAction.WAIT;
}

/** What waiting saved, as one share for each departure, since its cases are not independent. */
function savingsByDeparture(cases: Case[]): number[] {
  const ratios = new Map<number, number[]>();
  for (const { day, daysLeft, outcome } of cases) {
    const departureDay = day + daysLeft;
    ratios.set(departureDay, [...(ratios.get(departureDay) ?? []), outcome.ratio]);
  }
  return [...ratios.values()].map((ofOne) => 1 - mean(ofOne));
}

/** The mean saving must exceed its own standard error, or it could well be luck. */
function waitingPaid(savings: number[]): boolean {
  const saving = mean(savings);
  const standardError = Math.sqrt(mean(savings.map((one) => (one - saving) ** 2)) / (savings.length - 1));
  return saving > Math.max(MIN_SAVING, standardError);
}

function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value) / values.length;
}

/** To thousandths, as amounts are kept. */
function scaled(amount: number, ratio: number): number {
  return Math.round(amount * ratio * 1000) / 1000;
}
