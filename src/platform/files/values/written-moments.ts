import { anyOf, inOrder, optional, whole } from '../patterns.js';
import type { DayReader } from './calendar-days.js';
import { findClockTime } from './clock-times.js';
import type { Moment } from './moment.js';
import { takeZone } from './time-zones.js';
import { ValueError } from './value-error.js';

/** `20260410t1430` or `20260410143005`. */
const COMPACT_TIMESTAMP = inOrder(
  /^(?<date>\d{8})[-t_ ]?/,
  /(?<hours>\d\d)(?<minutes>\d\d)(?<seconds>\d\d)?(?!\d)/,
);
/** `1430`, `0045+1` or `1430z` at the end: alone, after a year, or after a date such as `10apr26`. */
const COMPACT_CLOCK = inOrder(
  /(?<=^|\d{4}\S* |[a-z]{3}\d\d )/,
  /(?<hours>[0-2]?\d)(?<minutes>[0-5]\d)/,
  /(?= ?(?:\+\d|z)?$)/,
);
/** JavaScript's `+0200 (central european summer time)`, or Java's `+02:00[europe/berlin]`. */
const OFFSET_WITH_NAME = inOrder(/(?<offset>[+-]\d\d:?\d\d)/, anyOf(/ \([a-z ]+\)/, /\[[\w/]+\]/), /$/);
const UNKNOWN_CLOCK = /[t ]?(\?\?:\?\?|--:--|xx:xx|tb[ad])$/;
/** `+1`, `+1d` or `(+2 days)`. */
const DAYS_LATER = whole(/\(?\+(?<days>\d)/, optional(/ ?d(?:ays?)?/), /\)?/);
/** ` cst` or ` (ist)`. */
const ZONE_ABBREVIATION = /^ \(?[a-z]{1,3}t\)?$/;

/** A date, a time or both, as people and programs write them. `written` is in lower case, with single spaces. */
export function readWrittenMoment(written: string, days: DayReader): Moment | undefined {
  const text = normalize(written);
  const clock = findClockTime(text);
  if (!clock) return readDateAlone(text, days);

  const { time, textBefore, textAfter } = clock;
  const { zone, rest } = takeZone(textAfter);
  if (time === undefined || Number.isNaN(zone?.offset)) return undefined;

  // What is left around the time and its zone is the date.
  const date = trimSeparators(`${textBefore} ${rest}`);
  if (date === '') return { time, ...zone };
  const daysLater = DAYS_LATER.exec(date)?.groups?.days;
  if (daysLater) return { time, ...zone, daysLater: Number(daysLater) };
  const day = days.read(date);
  if (day !== undefined) return { day, time, ...zone };

  if (ZONE_ABBREVIATION.test(textAfter)) {
    throw new ValueError(written, 'names an unknown or ambiguous time zone: write an offset such as -06:00');
  }
  return undefined;
}

/** Puts colons into a compact time, and drops a zone's name where its offset says the same. */
function normalize(text: string): string {
  return expandTimestamp(text)
    .replace(COMPACT_CLOCK, '$<hours>:$<minutes>')
    .replace(OFFSET_WITH_NAME, '$<offset>');
}

function expandTimestamp(text: string): string {
  const match = COMPACT_TIMESTAMP.exec(text);
  if (!match) return text;
  const { date, hours, minutes, seconds = '00' } = match.groups!;
  const rest = text.slice(match[0].length);
  return `${date} ${hours}:${minutes}:${seconds}${rest}`;
}

function readDateAlone(text: string, days: DayReader): Moment | undefined {
  const date = text.replace(UNKNOWN_CLOCK, '');
  if (date === '') return {};
  const day = days.read(date);
  return day === undefined ? undefined : { day };
}

function trimSeparators(text: string): string {
  return text.replace(/^[ ,]+|[ ,]+$/g, '');
}
