import { UnsettledError } from '../../platform/files/values/convention.js';
import { readMinutes } from '../../platform/files/values/durations.js';
import type { NumberReader } from '../../platform/files/values/numbers.js';
import { ValueError } from '../../platform/files/values/value-error.js';
import { DAY, MINUTE } from '../airports/local-time.js';
import type { FlightTimes } from './flight-times.js';
import type { RowFields } from './row-fields.js';

export interface TravelTimes {
  arrivesAt?: number;
  duration?: number;
  layoverDuration?: number;
  totalTravelDuration?: number;
}

/** A smaller gap between a duration and the clock is rounding. */
const SHORTEST_LAYOVER = 20;

const MINUTES_A_DAY = DAY / MINUTE;
/** `2.17` or `1,5`: too short for minutes, and too exact. */
const SMALL_FRACTION = /^\s*[0-4]?\d[.,]\d*[1-9]\d*\s*$/;
const ARRIVAL_MOVED = 'an arrival was moved by whole days, to agree with the duration';

/** A later row may show what the file's durations mean. If none does, the row is read all the same. */
export class DurationDoubt extends UnsettledError {}

/**
 * Reads one file's durations. Most files mean the whole trip by a plain `duration`, and some the time in the air.
 * A connecting trip with an arrival time shows which, and the first such row speaks for those that have none.
 */
export class TravelTimeReader {
  private includesLayovers?: boolean;
  private hasDoubted = false;

  constructor(private readonly numbers: NumberReader) {}

  get isInDoubt(): boolean {
    return this.hasDoubted && this.includesLayovers === undefined;
  }

  read(row: RowFields, { departsAt, arrivesAt }: FlightTimes, mayConnect: boolean): TravelTimes {
    let elapsed =
      arrivesAt !== undefined && arrivesAt > departsAt ? (arrivesAt - departsAt) / MINUTE : undefined;
    const duration = this.readLength(row, 'duration', elapsed);
    const totalTravelDuration = this.readLength(row, 'totalTravelDuration', elapsed);
    const layoverDuration = row.readOptional('layoverDuration', (cell, units) =>
      readMinutes(cell, this.numbers, units.minutesPerUnit),
    );
    const length = totalTravelDuration ?? duration;
    if (length !== undefined && isDaysOff(length, elapsed)) {
      elapsed = length;
      arrivesAt = departsAt + length * MINUTE;
      row.warnings.push(ARRIVAL_MOVED);
    }
    const isOpen = mayConnect && duration !== undefined && row.isLoose('duration');
    if (isOpen && this.isWholeTrip(row, duration, layoverDuration, elapsed)) {
      return { arrivesAt, layoverDuration, totalTravelDuration: duration };
    }
    return { arrivesAt, duration, layoverDuration, totalTravelDuration };
  }

  private isWholeTrip(row: RowFields, duration: number, layover?: number, elapsed?: number): boolean {
    if (elapsed !== undefined) {
      const isWhole = elapsed - duration < Math.min(layover ?? SHORTEST_LAYOVER, SHORTEST_LAYOVER);
      this.includesLayovers ??= isWhole;
      return isWhole;
    }
    const hasArrivals = row.has('arrivesAt') || row.has('arrivesOn');
    if (hasArrivals && this.includesLayovers === undefined && !this.hasDoubted) {
      this.hasDoubted = true;
      throw new DurationDoubt('The duration may include layovers.', () => !this.isInDoubt);
    }
    // Beside a layover, it is the `duration` of Flight.
    return this.includesLayovers ?? layover === undefined;
  }

  private readLength(
    row: RowFields,
    field: 'duration' | 'totalTravelDuration',
    elapsed?: number,
  ): number | undefined {
    return row.readOptional(field, (cell, units) => {
      const minutes = readMinutes(cell, this.numbers, units.minutesPerUnit);
      // pandas writes a timedelta into a workbook as a bare count of days.
      if (typeof cell === 'number' && cell > 0 && cell < 1 && !units.minutesPerUnit) {
        throw new ValueError(cell, 'is not minutes. If it is days, format the cell as [h]:mm');
      }
      const isHours = !units.minutesPerUnit && SMALL_FRACTION.test(String(cell));
      if (isHours || isOtherUnit(minutes, elapsed)) {
        throw new ValueError(cell, 'is not minutes. Put the unit in the header, as in "duration (h)"');
      }
      return minutes;
    });
  }
}

/** Hours or seconds taken for minutes are out by a factor of 60. */
function isOtherUnit(minutes: number, elapsed?: number): boolean {
  if (elapsed === undefined || isDaysOff(minutes, elapsed)) return false;
  return minutes > elapsed * 30 || minutes < elapsed / 40;
}

/**
 * Whether the arrival has the right time of day on the wrong date, as when a trip of 26 hours gives no date for it.
 * One day more on the clock can be a layover.
 */
function isDaysOff(minutes: number, elapsed?: number): boolean {
  const days = elapsed === undefined ? 0 : (minutes - elapsed) / MINUTES_A_DAY;
  return Number.isInteger(days) && (days > 0 || days < -1);
}
