import { optional, whole } from '../patterns.js';
import { calendarDay } from './calendar-days.js';
import { fractionToMilliseconds } from './clock-times.js';
import type { Moment } from './moment.js';
import { HOUR, MINUTE, SECOND } from './time-units.js';
import { readOffset } from './time-zones.js';

// The groups have no names because this runs several times a row, and named groups are slower.
const DATE = /(\d{4})-(\d\d)-(\d\d)/;
const HOURS_AND_MINUTES = /([01]\d|2[0-3]):([0-5]\d)/;
const SECONDS_AND_FRACTION = /:([0-5]\d)(\.\d+)?/;
const ZONE = /(Z|[+-]\d\d:\d\d)/;
const ISO = whole(DATE, /[T ]/, HOURS_AND_MINUTES, optional(SECONDS_AND_FRACTION), optional(ZONE));

/** The fast path for the usual form: `2026-04-10 14:30` or `2026-04-10T14:30:05.250+02:00`. */
export function readIsoMoment(text: string): Moment | undefined {
  const match = ISO.exec(text);
  if (!match) return undefined;
  const [, year, month, date, hours, minutes, seconds = 0, fraction = 0, zone] = match;
  const day = calendarDay(Number(year), Number(month), Number(date));
  const offset = offsetOf(zone);
  if (day === undefined || Number.isNaN(offset)) return undefined;
  const time = Number(hours) * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND;
  return { day, time: time + fractionToMilliseconds(Number(fraction)), offset };
}

function offsetOf(zone: string | undefined): number | undefined {
  if (zone === undefined) return undefined;
  return zone === 'Z' ? 0 : readOffset(zone);
}
