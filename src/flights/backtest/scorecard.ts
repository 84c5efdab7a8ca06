import { FareAction } from '../advice/advice.models.js';
import { mean } from '../advice/mean.js';
import type { Replay, Start, Strategy } from './replay.js';

const BANDS = 5;
/** The range is given to thousandths. */
const ROUNDING = 0.001;

/** The forecasts whose chance was from `from` to under `to`: their mean chance, and how often it came true. */
export interface Band {
  from: number;
  to: number;
  forecasts: number;
  expected: number;
  happened: number;
}

export interface Score {
  series: number;
  starts: number;
  actions: Record<FareAction, number>;
  /** The mean over series, against buying at once: -0.01 is 1% less. Null without a series. */
  cost: Record<Strategy, number> | null;
  /** Starts that had a forecast, and whose fare was seen when it fell due. */
  forecasts: number;
  rangeHeld: number | null;
  chanceOfRise: Band[];
  chanceOfFall: Band[];
}

/** Compares chances with what happened. */
class Calibration {
  private readonly sums = Array.from({ length: BANDS }, () => ({ forecasts: 0, chances: 0, events: 0 }));

  add(chance: number, happened: boolean): void {
    const band = this.sums[Math.min(BANDS - 1, Math.floor(chance * BANDS))]!;
    band.forecasts++;
    band.chances += chance;
    if (happened) band.events++;
  }

  bands(): Band[] {
    const bands = this.sums.map(({ forecasts, chances, events }, index) => ({
      from: index / BANDS,
      to: (index + 1) / BANDS,
      forecasts,
      expected: chances / forecasts,
      happened: events / forecasts,
    }));
    return bands.filter(({ forecasts }) => forecasts > 0);
  }
}

/** Adds up replays, without keeping their starts. */
export class Scorecard {
  private readonly costs: Replay['cost'][] = [];
  private readonly actions = { [FareAction.BUY]: 0, [FareAction.WAIT]: 0, [FareAction.UNKNOWN]: 0 };
  private readonly rises = new Calibration();
  private readonly falls = new Calibration();
  private starts = 0;
  private forecasts = 0;
  private inRange = 0;

  add({ starts, cost }: Replay): void {
    this.costs.push(cost);
    for (const start of starts) this.addStart(start);
  }

  report(): Score {
    const series = this.costs.length;
    const meanCost = (strategy: Strategy): number => mean(this.costs.map((cost) => cost[strategy]));
    const cost = {
      advice: meanCost('advice'),
      waitWhileHigh: meanCost('waitWhileHigh'),
      hindsight: meanCost('hindsight'),
    };
    return {
      series,
      starts: this.starts,
      actions: this.actions,
      cost: series > 0 ? cost : null,
      forecasts: this.forecasts,
      rangeHeld: this.forecasts > 0 ? this.inRange / this.forecasts : null,
      chanceOfRise: this.rises.bands(),
      chanceOfFall: this.falls.bands(),
    };
  }

  private addStart({ verdict, ratio }: Start): void {
    this.starts++;
    this.actions[verdict.action]++;
    if (verdict.action === FareAction.UNKNOWN || ratio === undefined) return;
    this.forecasts++;
    this.rises.add(verdict.chanceOfRise!, ratio > 1);
    this.falls.add(verdict.chanceOfFall!, ratio < 1);
    const later = verdict.current * ratio;
    if (later > verdict.expectedLow! - ROUNDING && later < verdict.expectedHigh! + ROUNDING) this.inRange++;
  }
}
