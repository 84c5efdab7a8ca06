// A "wall" time is what a zone's clocks show, as the milliseconds that it would be in UTC.

import { DAY, HOUR, MINUTE, SECOND } from '../../platform/files/values/time-units.js';

export { DAY, MINUTE };

const DAYS_REMEMBERED = 2000;
/** `GMT-05:00`, or `GMT+00:53:28` before standard time. UTC itself can be a bare `GMT`. */
const OFFSET = /GMT(?<sign>[+\-−])(?<hours>\d+):(?<minutes>\d+)(?::(?<seconds>\d+))?/;

/** One UTC day of a zone: its offset is `before` until `changesAt`, then `after`. */
interface ZoneDay {
  before: number;
  changesAt: number;
  after: number;
}

/** Intl takes microseconds for each answer, so it is asked about each day once. */
class Zone {
  private readonly format: Intl.DateTimeFormat;
  private readonly days = new Map<number, ZoneDay>();

  constructor(timeZone: string) {
    this.format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  }

  offsetAt(instant: number): number {
    const index = Math.floor(instant / DAY);
    let day = this.days.get(index);
    if (!day) {
      if (this.days.size >= DAYS_REMEMBERED) this.days.clear();
      day = this.dayFrom(index * DAY);
      this.days.set(index, day);
    }
    return instant < day.changesAt ? day.before : day.after;
  }

  /** Finds the moment of a change, if there is one, by bisection. */
  private dayFrom(start: number): ZoneDay {
    let early = start;
    let late = start + DAY;
    const before = this.askIntl(early);
    const after = this.askIntl(late);
    while (before !== after && late - early > 1) {
      const middle = Math.floor((early + late) / 2);
      if (this.askIntl(middle) === before) early = middle;
      else late = middle;
    }
    return { before, changesAt: late, after };
  }

  private askIntl(instant: number): number {
    const {
      sign,
      hours = 0,
      minutes = 0,
      seconds = 0,
    } = OFFSET.exec(this.format.format(instant))?.groups ?? {};
    const size = Number(hours) * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND;
    return sign === '+' ? size : -size;
  }
}

const zones = new Map<string, Zone>();

function zoneNamed(name: string): Zone {
  let zone = zones.get(name);
  if (!zone) {
    zone = new Zone(name);
    zones.set(name, zone);
  }
  return zone;
}

/** When a zone's clocks show `wall`, earliest first: never in a skipped hour, twice in a repeated one. */
export function instantsAt(timeZone: string, wall: number): number[] {
  const zone = zoneNamed(timeZone);
  const before = zone.offsetAt(wall - DAY);
  const after = zone.offsetAt(wall + DAY);
  if (before === after) return [wall - before];
  return [wall - before, wall - after].filter((instant) => instant + zone.offsetAt(instant) === wall);
}

/** The first instant at which the clocks show `wall`. A skipped time moves forward with the clocks. */
export function localToUtc(timeZone: string, wall: number): number {
  return instantsAt(timeZone, wall)[0] ?? wall - zoneNamed(timeZone).offsetAt(wall - DAY);
}

/** The date in a zone at an instant, as midnight UTC of that date. */
export function localDay(timeZone: string, instant: number): number {
  return Math.floor((instant + zoneNamed(timeZone).offsetAt(instant)) / DAY) * DAY;
}

/** How far a zone's clocks are ahead of UTC at an instant. */
export function offsetAt(timeZone: string, instant: number): number {
  return zoneNamed(timeZone).offsetAt(instant);
}
