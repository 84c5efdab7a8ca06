import { DAY, HOUR, MINUTE, SECOND } from '../values/time-units.js';

/** What a cell's number format shows of a count of days. */
export type DateKind = 'date' | 'dateTime' | 'time' | 'duration';

/** Day 0, as every date since March 1900 has it: Excel counts a 29 February 1900. */
export const EPOCH_1900 = Date.UTC(1899, 11, 30);
export const EPOCH_1904 = Date.UTC(1904, 0, 1);

const FALSE_LEAP_DAY = 60;
const LAST_DAY = Date.UTC(9999, 11, 31);
/** A time of day with fewer days than this is a sum that passed midnight, and not a date in January 1900. */
const FEW_DAYS = 10;
/** How far adding up times can move them off the minute, in milliseconds. */
const DRIFT = 5;
/** What 15 significant digits leave unsure, in milliseconds. */
const ROUNDING_ERROR = 0.01;

/**
 * `2026-04-10`, `2026-04-10 14:30:00`, `14:30:00` or the duration `27:10:00`: what a clock on the wall showed,
 * in no time zone. A part that the format hides is kept. Undefined for a number that is no date.
 */
export function serialToText(written: string, kind: DateKind, epoch: number): string | undefined {
  const serial = Number(written);
  if (!(serial >= 0 && epoch + serial * DAY <= LAST_DAY)) return undefined;
  const toTheSecond = roundTo(serial * DAY, SECOND);
  if (kind === 'duration' || serial < 1) return clockText(toTheSecond);
  if (kind === 'time' && serial < FEW_DAYS)
    return `${clockText(toTheSecond % DAY)}+${Math.floor(toTheSecond / DAY)}`;

  const elapsed = millisecondsOf(written);
  const time = elapsed % DAY;
  const isBeforeLeapDay = epoch === EPOCH_1900 && serial < FALSE_LEAP_DAY;
  const date = dateText(epoch + elapsed - time + (isBeforeLeapDay ? DAY : 0));
  return kind === 'date' && time === 0 ? date : `${date} ${clockText(time)}`;
}

/** Keeps a timestamp's milliseconds, but not those that only come of 09:15 being an endless fraction of a day. */
function millisecondsOf(written: string): number {
  const exact = Number(written) * DAY;
  const minute = roundTo(exact, MINUTE);
  if (Math.abs(exact - minute) <= DRIFT) return minute;
  const decimals = written.length - written.indexOf('.') - 1;
  const second = roundTo(exact, SECOND);
  if (Math.abs(exact - second) <= DAY / 10 ** decimals) return second;
  return Math.floor(exact + ROUNDING_ERROR);
}

function roundTo(milliseconds: number, unit: number): number {
  return Math.round(milliseconds / unit) * unit;
}

// Several times as fast as toISOString.
function dateText(midnight: number): string {
  const date = new Date(midnight);
  return `${date.getUTCFullYear()}-${twoDigits(date.getUTCMonth() + 1)}-${twoDigits(date.getUTCDate())}`;
}

function clockText(time: number): string {
  const clock = `${twoDigits(time / HOUR)}:${twoDigits((time % HOUR) / MINUTE)}:${twoDigits((time % MINUTE) / SECOND)}`;
  const fraction = time % SECOND;
  return fraction === 0 ? clock : `${clock}.${String(fraction).padStart(3, '0')}`;
}

function twoDigits(amount: number): string {
  const whole = Math.floor(amount);
  return whole < 10 ? `0${whole}` : `${whole}`;
}
