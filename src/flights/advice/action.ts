import { FareAction } from './advice.models.js';
import type { Case, Situation } from './cases.js';
import { mean } from './mean.js';

export const MIN_CASES = 16;
const MIN_DEPARTURES = 3;
/** Buying at once is the safe choice, so waiting needs more evidence. */
const MIN_DEPARTURES_TO_WAIT = 8;
/** Less is not worth the traveller's trouble. */
const MIN_SAVING = 0.005;

export function actionFor(cases: Case[], now: Situation): FareAction {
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
