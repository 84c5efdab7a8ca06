import pLimit, { type LimitFunction } from 'p-limit';
import { tryAgainShortly } from '../errors/app-error.js';
import type { ReadMeter } from './read-meter.js';

/** Lets only a few long reads run at once, so that they cannot take every connection. */
export class ScanQueue {
  private readonly inTurn: LimitFunction;
  private readonly placesByRequest = new WeakMap<ReadMeter, LimitFunction>();

  constructor(private readonly concurrency: number) {
    this.inTurn = pLimit(concurrency);
  }

  run<Result>(scan: () => Promise<Result>, meter?: ReadMeter): Promise<Result> {
    if (!meter) return this.inTurn(scan);
    const scanIfAwaited = (): Promise<Result> => {
      if (!meter.isAwaited) throw tryAgainShortly('REQUEST_TIMEOUT');
      return scan();
    };
    return this.placesOf(meter)(() => this.inTurn(scanIfAwaited));
  }

  // A request with many scans has only a few places in the queue at a time, so others get in between.
  private placesOf(meter: ReadMeter): LimitFunction {
    if (!this.placesByRequest.has(meter)) this.placesByRequest.set(meter, pLimit(this.concurrency));
    return this.placesByRequest.get(meter)!;
  }
}
