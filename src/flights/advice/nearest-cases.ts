import { MIN_CASES } from './action.js';
import { type Case, DAYS_AHEAD, LEAD_PADDING, RECENT_DAYS, type Situation } from './cases.js';

const MAX_CASES = 60;
/** Neighbouring days of one departure tell the same story, and must not outvote the other departures. */
const CASES_PER_DEPARTURE = 2;
const MAX_CASE_AGE = 365;
/** A case has at most about twice, and at least about half, the days left. */
const MAX_LEAD_RATIO = 2;
/** With room for rounding. */
const MAX_LEAD_GAP = Math.log(MAX_LEAD_RATIO) + 1e-9;
const LEAD_WEIGHT = 1.5;

interface Reach {
  firstDay: number;
  minDaysLeft: number;
  maxDaysLeft: number;
}

interface Match {
  earlier: Case;
  distance: number;
}

/** The part of a route's history that advice on a fare can rest on. */
export function historyNeeded(day: number, departureDay: number): Reach {
  const paddedLead = Math.max(0, departureDay - day) + LEAD_PADDING;
  return {
    firstDay: day - MAX_CASE_AGE - RECENT_DAYS,
    minDaysLeft: Math.floor(paddedLead / MAX_LEAD_RATIO) - LEAD_PADDING - DAYS_AHEAD,
    maxDaysLeft: paddedLead * MAX_LEAD_RATIO - LEAD_PADDING + RECENT_DAYS,
  };
}

export function nearestCases(casesByDeparture: Case[][], now: Situation): Case[] {
  const departures = casesByDeparture.filter((cases) => cases.some((earlier) => isLike(earlier, now)));
  // A route with few departures takes more from each.
  const fromEach = Math.max(CASES_PER_DEPARTURE, Math.ceil(MIN_CASES / departures.length));
  const matches = departures.flatMap((cases) => bestMatches(cases, now, fromEach));
  const nearest = matches.sort(nearestThenNewest).slice(0, MAX_CASES);
  return nearest.map(({ earlier }) => earlier);
}

/** What became of it was known by now, and it had about as many days left. */
function isLike(earlier: Case, now: Situation): boolean {
  return (
    earlier.outcome.knownOn <= now.day &&
    earlier.day >= now.day - MAX_CASE_AGE &&
    Math.abs(earlier.lead - now.lead) <= MAX_LEAD_GAP
  );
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
