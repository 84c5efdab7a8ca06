import type { DailyLow } from '../history/daily-low.js';
import { percentile } from '../history/percentile.js';
import { toThousandths } from '../observations/observation.js';
import { actionFor } from './action.js';
import { FareAction, type FareAdvice } from './advice.models.js';
import { type Case, casesOf, type Series, situationOf } from './cases.js';
import { nearestCases } from './nearest-cases.js';

export type Verdict = Omit<FareAdvice, 'currency' | 'roundTrip' | 'asOf'>;

/** Advises from what became of the nearest earlier cases on one route. docs/advice.md explains the method. */
export class Adviser {
  private readonly casesByDeparture: Case[][];

  /** Whatever of the history lies after a fare's day plays no part in its advice. */
  constructor(history: Series[]) {
    this.casesByDeparture = history.map(casesOf);
  }

  advise(fare: DailyLow, series: Series): Verdict {
    const now = situationOf(fare, series);
    const cases = nearestCases(this.casesByDeparture, now);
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
      expectedLow: toThousandths(fare.low * percentile(ratios, 0.1)),
      expectedHigh: toThousandths(fare.low * percentile(ratios, 0.9)),
    };
  }
}
